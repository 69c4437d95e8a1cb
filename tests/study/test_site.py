import base64
import re

from bikp.study.site import export


def test_every_link_and_image_resolves(repository, tmp_path):
    executed = repository / "notebooks" / "executed"
    export(executed, tmp_path)
    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    assert len(pages) == len(list(executed.iterdir())) and "What held up?" in pages["index.html"]
    images = 0
    for text in pages.values():
        for target in re.findall(r'<[^<>]* (?:href|src)="([^"]*)"', text):
            if target.startswith("data:image/png;base64,"):
                assert base64.b64decode(target.partition(",")[2]).startswith(b"\x89PNG")
                images += 1
            else:
                assert target in pages or (target.startswith("#") and f'id="{target[1:]}"' in text), target
    assert images == len(list(repository.glob("figures/*/*/*.png")))
