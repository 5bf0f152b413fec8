"""The layout of each kind of result, in the module that its `_layout` names."""
