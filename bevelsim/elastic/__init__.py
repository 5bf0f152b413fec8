"""The solid tooth, its finite elements, and the contact model that rests on them."""
