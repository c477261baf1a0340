"""The commands: parse, call, print. Slow imports wait until a command needs them."""
