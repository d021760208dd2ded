from collections.abc import Iterator
from dataclasses import dataclass

import fastapi
from fastapi import Depends as Needs
from fastapi.security import APIKeyHeader

events: list[str] = []
key_header = APIKeyHeader(name="x-key", auto_error=False)


@dataclass
class User:
    name: str
    is_admin: bool


def database() -> Iterator[dict[str, User]]:
    events.append("open")
    try:
        yield {"a": User("Ada", True), "b": User("Bob", False)}
    finally:
        events.append("close")


def member(key: str | None = fastapi.Security(key_header), users=Needs(database)) -> User:  # noqa: B008
    if key not in users:
        raise fastapi.HTTPException(401)
    return users[key]


async def admin(user: User = Needs(member)) -> User:  # noqa: B008
    if not user.is_admin:
        raise fastapi.HTTPException(403)
    return user
