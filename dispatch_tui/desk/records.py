"""Answers what the core may ask of the world outside the board."""

from dispatch_tui.journal.history import History


class Records(History):
    """Reads the history tables, and hashes and checks secrets, for the core's decisions."""

    def seal(self, secret: str) -> str:
        from argon2 import PasswordHasher

        # OWASP's smallest setting: a PIN is checked in the middle of an emergency, so it must be quick.
        return PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1).hash(secret)

    def matches(self, sealed: str, secret: str) -> bool:
        from argon2 import PasswordHasher
        from argon2.exceptions import InvalidHashError, VerificationError

        try:
            return PasswordHasher().verify(sealed, secret)
        except (VerificationError, InvalidHashError):
            return False
