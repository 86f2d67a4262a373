"""The `psnl` command."""


def main() -> None:
    raise SystemExit("not yet")
