"""The class that gets a method for each stage at run time. Editors and type checkers read _stages.pyi in its place."""


class Stages:
    """The stages of the running MeshHub."""
