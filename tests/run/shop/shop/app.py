# ruff: noqa: B006, B008
from typing import Annotated

from fastapi import APIRouter, Body, Depends, FastAPI, Header, Query
from pydantic import BaseModel, Field

from .auth import User, admin, member

app = FastAPI()
staff = APIRouter(prefix="/staff", dependencies=[Depends(admin)])


class Order(BaseModel):
    count: int = Field(gt=0)
    notes: list[str] = []


class Page:
    def __init__(self, size: int = Query(10, le=50), tags: list[str] = Query([])):
        self.size, self.tags = size, tags


@app.get("/goods")
def goods(page: Page = Depends(), language: str | None = Header(None)):
    return {"size": page.size, "tags": page.tags, "language": language if language is not None else "en"}


@app.post("/orders")
async def order(user: Annotated[User, Depends(member)], order: Order = Body(embed=True)):
    return {"for": user.name, "count": order.count}


@app.post("/wishes")
def wishes(names: list[str] = []):
    return names


@staff.get("/takings")
def takings():
    return 100


@staff.get("/never")
def never():
    return 0


app.include_router(staff)
