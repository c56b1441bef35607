from support.forbidden import forbid


def test_a_recent_file_that_is_now_out_of_reach_is_not_opened(solved, tmp_path, monkeypatch):
    plan = solved.schedule
    forbid(monkeypatch, tmp_path / "theirs")
    assert not solved.will("OK").window.files.open(str(tmp_path / "theirs" / "shop.jsp"))
    assert "Permission denied. Ask for access" in solved.messages[-1] and solved.schedule == plan


def test_a_project_whose_folder_went_out_of_reach_stays_unsaved(solved, tmp_path, monkeypatch):
    (folder := tmp_path / "theirs").mkdir()
    solved.will(folder / "shop.jsp").press("Ctrl+S")
    solved.enter("Operations", 0, 3, "9")
    forbid(monkeypatch, folder)
    solved.will("OK").press("Ctrl+S")
    assert "save it where you may write" in solved.messages[-1] and solved.document.is_modified
