"""A tour outside its notebook: as a still picture, an animation or a page."""
