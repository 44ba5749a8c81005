"""What a .blend file stores: parameters, references and the Matrix page. Uses `applying`."""
