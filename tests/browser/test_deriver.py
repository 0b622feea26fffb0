from playwright.sync_api import expect


def test_a_wrong_turn_and_then_the_sentence(lab, page, run_all):
    page.goto(lab.url("lab/tree/notebooks/01_grammars.ipynb"))
    run_all()
    widget = page.locator(".cyk-widget")

    def press(*texts):
        for text in texts:
            widget.get_by_role("button", name=text, exact=True).click()

    press("S → NP VP", "NP → Det N", "Det → 'a'")
    expect(widget.locator(".cyk-say")).to_contain_text("Dead end")
    press("Undo", "Det → 'the'", "N → 'cat'", "VP → V NP", "V → 'ate'", "NP → Det N")
    press("Det → 'a'", "N → 'mouse'")
    expect(widget.locator(".cyk-say")).to_contain_text("Derived")
    expect(widget.locator("svg text")).to_have_count(14)
    expect(widget.get_by_role("button")).to_have_text(["Undo", "Restart"])
