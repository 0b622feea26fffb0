from playwright.sync_api import expect


def test_the_tour_opens_runs_and_steps(lab, page, run_all):
    assert lab.request("GET", "/api/contents", token=False) == 403
    page.goto(lab.url())
    expect(page.locator(".jp-Notebook h1")).to_contain_text("tour")
    run_all()

    stepper = page.locator(".cyk-widget", has=page.locator(".cyk-say")).first
    say, target = stepper.locator(".cyk-say"), stepper.locator(".cyk-board td.cyk-target")
    entries = stepper.locator(".cyk-board .cyk-entry:visible")
    expect(say).to_contain_text("starts empty")
    expect(target).to_have_count(0)
    expect(entries).to_have_count(0)

    stepper.get_by_role("button", name="Forward").click()
    expect(say).to_contain_text("time")
    expect(target.locator(".cyk-entry:visible")).to_have_text(["NP", "Vst"])
    expect(entries).to_have_count(2)

    stepper.get_by_role("button", name="Forward").click()
    expect(say).to_contain_text("flies")
    expect(target.locator(".cyk-entry:visible")).to_have_text(["NP", "VP"])
    expect(entries).to_have_count(4)

    stepper.get_by_role("button", name="Back").click()
    expect(entries).to_have_count(2)
    expect(page.get_by_text("Error displaying widget")).to_have_count(0)
