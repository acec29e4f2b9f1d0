"""The only modules in which a signal passes from one clock to another."""
