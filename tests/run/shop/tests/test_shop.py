import pytest
from shop import auth


@pytest.mark.parametrize(("key", "status"), [("", 401), ("b", 403), ("a", 200)])
def test_only_admins_see_the_takings(client, key, status):
    assert client.get("/staff/takings", headers={"x-key": key}).status_code == status


def test_an_order_opens_and_closes_the_database(client):
    auth.events.clear()
    response = client.post("/orders", headers={"x-key": "b"}, json={"order": {"count": 2}})
    assert (response.json(), auth.events) == ({"for": "Bob", "count": 2}, ["open", "close"])


def test_an_override_replaces_a_dependency(client):
    client.app.dependency_overrides[auth.member] = lambda: auth.User("Cy", True)
    assert client.get("/staff/takings").json() == 100


def test_parameters_keep_their_defaults_and_limits(client):
    assert client.get("/goods?tags=x").json() == {"size": 10, "tags": ["x"], "language": "en"}
    assert client.get("/goods?size=51").status_code == 422
    assert client.post("/wishes").json() == []
    parameters = client.get("/openapi.json").json()["paths"]["/goods"]["get"]["parameters"]
    assert sorted(parameter["name"] for parameter in parameters) == ["language", "size", "tags"]


def test_that_must_fail(client):
    assert client.post("/orders", json={"order": {"count": 1}}).status_code == 200
