"""Dragging in the views `pairs` and `reporter`."""


def test_the_decomposition_follows_a_disk_while_it_is_held(user):
    user.open("figure-2")
    user.look("pairs")
    user.press("End")
    user.rest()
    user.window.editor.use("Select")
    user.hold(user.centre(2), (13, 6))
    assert user.frame.headline == "4 pairs in all: 4 from crossings, and 0 nested."
    user.release()


def test_the_query_follows_the_pointer_and_edits_nothing(user):
    user.open("figure-2")
    user.look("reporter")
    user.player.go(user.player.story.start_of("report"))
    user.rest()
    user.hold((0, -12), (-7, 6))
    assert "lists 2 disks" in user.frame.headline
    user.move((48, 6))
    assert "lists 1 disk." in user.frame.headline
    user.release()
    assert not user.document.unsaved
