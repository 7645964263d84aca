"""An agency's procedure as data: the profile's types and its loader."""
