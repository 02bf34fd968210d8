"""A scene to a `Plan`: all that is settled before sampling."""
