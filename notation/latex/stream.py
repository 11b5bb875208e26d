"""TeX's tokens, and the arguments that a macro takes from them."""

import re

from ...support.errors import InputError, quoted

_TOKEN = re.compile(r"\\[A-Za-z@]+|\\.|%[^\r\n]*\s*|#[1-9#]|\s+|.", re.DOTALL)

Tokens = tuple[str, ...]


class Stream:
    """Tokens without comments. The empty token is the end."""

    def __init__(self, text: str, position: int = 0) -> None:
        self.text, self.position, self.waiting = text, position, list[str]()

    def pop(self) -> str:
        if self.waiting:
            return self.waiting.pop()
        while match := _TOKEN.match(self.text, self.position):
            self.position = match.end()
            if match[0][0] != "%":
                return " " if match[0].isspace() else match[0]
        return ""

    def push(self, tokens: Tokens) -> None:
        self.waiting.extend(reversed(tokens))

    def solid(self) -> str:
        while (token := self.pop()) == " ":
            pass
        return token

    def take(self, wanted: str) -> bool:
        if (token := self.solid()) not in (wanted, ""):
            self.push((token,))
        return token == wanted

    def until(self, ending: Tokens, owner: str) -> Tokens:
        found, depth = list[str](), 0
        while token := self.pop():
            found.append(token)
            if depth == 0 and token == ending[-1] and tuple(found[-len(ending) :]) == ending:
                return tuple(found[: -len(ending)])
            depth += (token == "{") - (token == "}")
        raise InputError(f"what follows {owner} is never closed by {quoted(''.join(ending))}")

    def argument(self, owner: str) -> Tokens:
        if (token := self.solid()) in ("", "}"):
            raise InputError(f"{owner} lacks an argument")
        return self.until(("}",), owner) if token == "{" else (token,)

    def optional(self, owner: str) -> Tokens | None:
        return self.until(("]",), owner) if self.take("[") else None


def _is_word(token: str) -> bool:
    return token[:1] == "\\" and token[1:].replace("@", "a").isalpha()


def joined(tokens: list[str] | Tokens) -> str:
    """As text, in which a command's name still ends where it did."""
    pairs = zip(("", *tokens), tokens, strict=False)
    return "".join(f" {token}" if token.isalpha() and _is_word(before) else token for before, token in pairs)


def tokens_in(text: str) -> Tokens:
    """All the tokens of a text."""
    return tuple(iter(Stream(text).pop, ""))
