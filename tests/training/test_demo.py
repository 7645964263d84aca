from dispatch_tui.core.duties import duties
from dispatch_tui.training.demo import EVERY_S, Demo


def test_the_demo_opens_busy_and_something_happens_every_few_seconds():
    now = 1_800_000_000
    demo = Demo(lambda: now, seed=1)
    assert len(demo.desk.situation().on_duty()) >= 8
    assert len(demo.desk.situation().queue()) >= 3
    for _ in range(60):
        before = demo.desk.board.seq
        demo.tick()
        assert demo.desk.board.seq == before + 1
        now += EVERY_S
    assert duties(demo.desk.situation())[0].kind == "acknowledge"
