import pytest
from fastapi.testclient import TestClient
from shop.app import app


@pytest.fixture
def client():
    yield TestClient(app)
    app.dependency_overrides.clear()
