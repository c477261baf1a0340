def test_a_dispatcher_adds_a_user(desk):
    page = desk.client().page("/users").press("Add", name="Bia", role="staff")
    assert "Send bia this link" in page.text


def test_the_pages_of_users_pass_axe(desk, tab, check_page):
    page = tab(desk)
    for address in ("/users", "/users/edit?name=dispatcher", "/account"):
        page.goto(address)
        check_page(page)
