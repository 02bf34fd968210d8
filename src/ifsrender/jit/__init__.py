"""How loops become machine code. The loops themselves live beside the ideas that they serve."""
