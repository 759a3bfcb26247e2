"""Patterns and matches as Python objects, and the patterns that are not linear."""

import array
import copy
import gc
import inspect
import mmap
import pickle
import re
import subprocess
import sys
import weakref

import pytest

import nerode


class Text(str):
    pass


def test_it_has_every_name_of_re():
    assert set(re.__all__) <= set(nerode.__all__) <= set(dir(nerode))
    for ours, known in [(nerode.Pattern, re.Pattern), (nerode.Match, re.Match)]:
        assert {name for name in dir(known) if name[0] != "_"} <= set(dir(ours))
        assert ours[str].__origin__ is ours
    assert list(inspect.signature(nerode.sub).parameters)[3:] == ["count", "flags"]


def test_importing_and_searching_leave_re_alone():
    script = """if True:
        import sys
        sys.modules.pop("re", None)
        import nerode
        assert nerode.findall("[a-z]+", "é ab") == ["ab"] and "re" not in sys.modules
        from nerode import *
        assert match("a", "A", I) and error is sys.modules["re"].error"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_it_can_take_the_place_of_re_for_a_whole_program():
    script = """if True:
        import sys
        sys.modules.pop("re", None)
        import nerode
        sys.modules["re"] = nerode
        assert nerode.search("(?<=a)b", "ab")
        import json, textwrap
        assert json.decoder.re is nerode and textwrap.wrap("a b", 1) == json.loads('["a", "b"]')"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_finalizers_can_search_at_shutdown():
    script = """if True:
        import re, nerode
        class Last:
            def __del__(self, nerode=nerode):
                try:
                    nerode.match(b"a+", bytearray(b"a")).group(1)
                except IndexError:
                    print("searched")
        last = Last()"""
    ran = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert ran.stdout.strip() == b"searched"


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_patterns_pickle(protocol):
    for pattern in nerode.compile("(?P<n>é)", re.I | nerode.LINEAR), nerode.compile(b"\xff"):
        data = pickle.dumps(pattern, protocol)
        nerode.purge()
        again = pickle.loads(data)
        assert again == pattern and again is not pattern and hash(again) == hash(pattern)
    with pytest.raises(TypeError):
        pickle.dumps(nerode.match("a", "a"), protocol)


def test_copies_are_the_object_itself():
    for each in nerode.compile("a"), nerode.match("a", "a"):
        assert copy.copy(each) is each is copy.deepcopy(each)


def test_a_standard_pattern_is_taken():
    assert nerode.compile(re.compile("a", re.I)) == nerode.compile("a", re.I)


def test_buffers(tmp_path):
    path = tmp_path / "text"
    path.write_bytes(b"one 22")
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        for buffer in mapped, bytearray(b"one 22"), array.array("H", b"one 22"):
            found = nerode.search(rb"(\d)+", buffer)
            assert (found.string, found[0], found.span(1)) == (buffer, b"22", (5, 6))
            assert nerode.sub(b"x", b"", buffer) == b"one 22"
        finished = nerode.finditer(b"2", mapped)
        assert len(list(finished)) == 2


def test_subclasses_give_plain_strings():
    for text in Text("ab"), Text("aж"), Text("ab" * 200):
        found = nerode.match(Text(".+"), text)
        assert found.string is text and found[0] == text and type(found[0]) is str


@pytest.mark.parametrize("content", ["ab", "aж" * 500])
def test_strings_are_let_go(content):
    text = Text(content)
    text.cycle = (
        nerode.match("a", text),
        nerode.finditer("a", text),
        nerode.compile("a").scanner(text),
    )
    alive = weakref.ref(text)
    del text
    gc.collect()
    assert alive() is None


def test_no_references_leak():
    pattern, text, default = nerode.compile("(?P<n>a)(b)?"), "xa" + str(id(0)), object()

    def work():
        found = pattern.search(text)
        found.groups(default), found.groupdict(), found.regs, found.lastgroup, repr(found)
        pattern.sub(lambda found: found[0], text), pattern.split(text), list(pattern.finditer(text))
        pattern.sub(r"\g<n>", text), nerode.findall(pattern, text)
        with pytest.raises(IndexError):
            found.group(0, "none")

    def counts():
        gc.collect()
        return [sys.getrefcount(each) for each in (pattern, text, default, nerode.Match)]

    work()
    before, blocks = counts(), sys.getallocatedblocks()
    for _ in range(2000):
        work()
    assert counts() == before and sys.getallocatedblocks() < blocks + 500


def test_what_is_not_regular_goes_to_re():
    nerode.purge()
    with pytest.warns(nerode.NonLinearWarning, match="back-reference") as caught:
        pattern = nerode.compile(r"(?P<word>\w+) \1")
    assert caught[0].filename == __file__ and not pattern.is_linear
    found = pattern.search("it is is")
    assert isinstance(found, nerode.Match) and found.re is pattern and found["word"] == "is"
    assert pattern.count("a a b b") == 2


@pytest.mark.parametrize("source", [r"(\w+) \1", "((a{1000}){1000}){1000}", rb"(?L)\w"])
def test_the_flag_makes_it_an_error(source):
    with pytest.raises(nerode.NonLinearError) as caught:
        nerode.compile(source, nerode.LINEAR)
    assert isinstance(caught.value, re.error) and caught.value.pattern == source
    assert type(pickle.loads(pickle.dumps(caught.value))) is nerode.NonLinearError


def test_a_text_that_cannot_be_told_apart_is_refused():
    with pytest.raises(ValueError, match="lone surrogates"):
        nerode.search("\U000df000", "\ud800\U000df000")


def test_clearing_another_flag_keeps_the_guard():
    flags = nerode.LINEAR | nerode.I | nerode.M
    for given in flags, int(flags), re.I | re.M | nerode.LINEAR:
        assert given & ~nerode.I == nerode.LINEAR | re.M
        assert given & ~(nerode.I | nerode.M) == given & (~nerode.I & ~nerode.M) == nerode.LINEAR
        assert given & ~nerode.LINEAR == re.I | re.M and given & nerode.I == re.I
    assert repr(flags) == "re.IGNORECASE|re.MULTILINE|nerode.LINEAR"
    assert pickle.loads(pickle.dumps(flags)) == flags and re.match("a", "A", nerode.I)
    with pytest.raises(nerode.NonLinearError):
        nerode.compile(r"(a+)\1", flags & ~nerode.I)
