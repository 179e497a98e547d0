"""The solver whose runs the stored journals hold."""


def nothing(instance):
    return []
