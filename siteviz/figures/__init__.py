"""Drawing that only one lesson needs, in one module a lesson. The notebooks hold the science."""
