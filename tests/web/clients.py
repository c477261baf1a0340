"""Clients of a running desk. They fill in its real forms, as a browser without scripts does."""

import re
from html.parser import HTMLParser

import httpx

from dispatch.workflows.users import managing

SCREEN = {"viewport": {"width": 1440, "height": 900}, "timezone_id": "UTC"}
PHONE = {"viewport": {"width": 375, "height": 740}, "timezone_id": "UTC", "has_touch": True}


class Served:
    """A running desk. `log` has the lines that the command would print."""

    def __init__(self, desk, log, stack):
        self.desk, self.log, self._stack = desk, log, stack
        self.url = f"http://127.0.0.1:{desk.settings.desk_port}"

    def link(self, role, name=None, **cells):
        """A link that signs a user in, who is added if need be. The name is by default the role."""
        context, name = self.desk.context, name or role
        if name not in [each.user.name for each in managing.list_users(context)]:
            managing.add_user(context, name, {"role": role, **cells})
        return managing.renew_way_in(context, name, as_link=role != "program").as_text(self.url)

    def client(self, role="dispatcher", name=None, **cells):
        """Signed in, unless the role is None."""
        client = self._stack.enter_context(
            Client(base_url=self.url, timeout=300, trust_env=False, verify=False)
        )
        if role == "program":
            client.headers["Authorization"] = f"Bearer {self.link(role, name, **cells)}"
        elif role:
            entered = client.post("/sign-in", data={"link": self.link(role, name, **cells)})
            assert entered.status_code == 303
        return client


class Client(httpx.Client):
    def page(self, address):
        reply = self.get(address, follow_redirects=True)
        assert reply.status_code == 200, reply.text
        return Page(self, reply)

    def act(self, address, **fields):
        """Posts fields as if from a page of this session, and gives the page that follows."""
        data = {"csrf": self.csrf(), **fields}
        return Page(self, self.post(address, data=data, follow_redirects=True))

    def csrf(self):
        return re.search(r'name="csrf" value="(\w+)"', self.get("/account").text)[1]


class Page(HTMLParser):
    """A reply, with its words in `text`, and its forms."""

    def __init__(self, client, reply):
        super().__init__()
        self.client, self.reply, self.status = client, reply, reply.status_code
        self.forms, self.links, self._words, self._field = [], [], [], None
        self.feed(reply.text)
        self.text = " ".join(" ".join(self._words).split())

    def form(self, button, **having):
        """The first form with a button of these words, and with these values."""
        found = (
            f for f in self.forms if any(b["text"].strip().startswith(button) for b in f["buttons"])
        )
        form = next((f for f in found if having.items() <= f["fields"].items()), None)
        assert form, f"no form with {button!r} and {having} in: {self.text}"
        return form

    def press(self, button, having={}, files=None, **fields):  # noqa: B006
        """Sends a form with these fields changed, and gives the page that follows."""
        form = self.form(button, **having)
        pressed = next(b for b in form["buttons"] if b["text"].strip().startswith(button))
        assert fields.keys() <= form["names"], f"the form lacks {fields.keys() - form['names']}"
        own = {pressed["name"]: pressed["value"]} if "name" in pressed else {}
        action, data = pressed.get("formaction", form["action"]), form["fields"] | own | fields
        return Page(
            self.client, self.client.post(action, data=data, files=files, follow_redirects=True)
        )

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.forms.append(
                {"action": given.get("action"), "fields": {}, "names": set(), "buttons": []}
            )
        elif tag == "a":
            self.links.append(given.get("href"))
        elif tag == "button" and self.forms:
            self.forms[-1]["buttons"].append(given | {"text": ""})
            self._field = "button"
        elif tag == "option" and (
            "selected" in given or self._field not in self.forms[-1]["fields"]
        ):
            self.forms[-1]["fields"][self._field] = given.get("value", "")
        elif tag in ("input", "select", "textarea") and (name := given.get("name")):
            self.forms[-1]["names"].add(name)
            self._field = (
                name if tag == "select" else ("textarea", name) if tag == "textarea" else None
            )
            is_left_out = (
                given.get("type") in ("checkbox", "radio", "file") and "checked" not in given
            )
            if tag != "select" and not is_left_out:
                self.forms[-1]["fields"][name] = given.get("value") or ""

    def handle_endtag(self, tag):
        if tag in ("button", "select", "textarea"):
            self._field = None

    def handle_data(self, data):
        self._words.append(data)
        if self._field == "button":
            self.forms[-1]["buttons"][-1]["text"] += data
        elif isinstance(self._field, tuple):
            self.forms[-1]["fields"][self._field[1]] += data
