"""The public functions, one for each command. They check their arguments and call the layers below."""
