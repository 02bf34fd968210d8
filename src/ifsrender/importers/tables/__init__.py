"""Tables of affine maps' coefficients, as books print them and spreadsheets save them."""
