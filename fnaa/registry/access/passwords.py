"""Passwords: the rules of OWASP ASVS 5 (V6.2), and Argon2id."""

import hmac
import re
import secrets
import threading
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.words import fold

SHORTEST, LONGEST = 8, 1024
_OUR_WORDS = ("fnaa", "arquivo", "arquivos", "archives", "autoridades", "palavrapasse", "senha")
_MOST_REMEMBERED = 10_000

# OWASP's parameters for 19 MiB. The library's 64 MiB, on several threads, would double a worker.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_hashing = threading.Semaphore(2)
_key = secrets.token_bytes(32)
_verified: set[bytes] = set()


@cache
def _common() -> frozenset[str]:
    from zxcvbn.frequency_lists import FREQUENCY_LISTS  # Large, and seldom needed.

    return frozenset(word for word in FREQUENCY_LISTS["passwords"] if len(word) >= SHORTEST)


def hashed(password: str, user_name: str) -> str:
    """Any characters will do, in any mix. What is refused is what is short or easily guessed."""
    if not SHORTEST <= len(password) <= LONGEST:
        raise Invalid.at(
            "password",
            Message(
                "expected at least {shortest} characters, and at most {most}",
                shortest=SHORTEST,
                most=LONGEST,
            ),
        )
    letters = re.sub(r"[\d ]", "", fold(password))
    is_ours = letters in (*_OUR_WORDS, "password") or fold(user_name) in (letters, fold(password))
    if password.lower() in _common() or is_ours or len(set(password)) < 3:
        raise Invalid.at("password", Message("this one is too common or too easy to guess"))
    with _hashing:
        return _hasher.hash(password)


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_hex())


def matches(password_hash: str, password: str) -> bool:
    """Argon2 is too slow to repeat on each request, so this process remembers a success.

    With no hash it takes as long to say no, so that timing does not tell which names exist.
    """
    secret = password.encode(errors="replace")
    proof = hmac.digest(_key, password_hash.encode() + b"\0" + secret, "sha256")
    if proof in _verified:
        return True
    try:
        with _hashing:
            _hasher.verify(password_hash or _decoy(), secret)
    except (VerificationError, InvalidHashError):
        return False
    if len(_verified) > _MOST_REMEMBERED:
        _verified.clear()
    _verified.add(proof)
    return True
