"""One format a module. Each lists a file's entries, and reads only the one that is picked."""
