"""The commands of the desk: `serve`, `user` and `waiting`."""
