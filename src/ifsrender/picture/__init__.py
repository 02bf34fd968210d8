"""A film with its scene: developed into a picture, and saved."""
