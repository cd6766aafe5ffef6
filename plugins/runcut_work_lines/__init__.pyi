from .lines import Lines

__all__ = [
    "Lines",
]
