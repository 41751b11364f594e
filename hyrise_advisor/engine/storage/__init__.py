"""Tables in containers, with their dictionaries and indexes."""
