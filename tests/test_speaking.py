"""Stored alarms and causes, told later in another language."""

import re
from string import Formatter
from types import SimpleNamespace

import pytest

from analytics.alarms.messages import TEXTS, message, message_parts
from api.access import Caller
from api.dashboard import stream
from api.routes.fleet import list_nodes
from plant import retelling
from plant.fleet import NodeEntry, NodeHealth
from plant.language import numeral, say_count, speaking
from plant.retelling import retold
from tests.support.catalogues import TRANSLATED, wanted
from tests.support.sites import make_site

HOT = {
    "signal": "bearing_temperature_upper",
    "value": {"value": 81.5, "unit": "degC"},
    "limit": {"value": 75.0, "unit": "degC"},
}


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", "Bearing temperature upper is 81.5 degC, above its limit of 75 degC."),
        ("ru", "Температура подшипника (верх): 81,5 °C, выше предела 75 °C."),
        ("uz", "Podshipnik harorati (yuqori): 81,5 °C, 75 °C chegarasidan yuqori."),
    ],
)
def test_an_alarm_in_each_language(language, words):
    with speaking(language):
        assert message("bearing.hot", HOT) == words
        amounts = [part for part in message_parts("bearing.hot", HOT) if not isinstance(part, str)]
    assert amounts == [HOT["value"], HOT["limit"]]


def test_every_alarm_in_russian_has_no_english_left():
    for key, text in TEXTS.items():
        names = {name for _, name, *_ in Formatter().parse(text.evidence) if name}
        values = dict.fromkeys(names, "1") | {"signal": "vibration"}
        with speaking("ru"):
            assert not re.search("[a-z]{3}", message(key, values).replace("InfluxDB", "")), key


def test_a_persons_own_words_are_neither_translated_nor_filled_in():
    with speaking("ru"):
        assert message("rule.own", {"message": "Cavitation {value}"}) == "Cavitation {value}"


def test_other_signals_of_an_early_warning_are_translated_too():
    second = {"signal_2": "vibration", "value_2": HOT["value"], "expected_2": HOT["limit"]}
    values = HOT | {"expected": HOT["limit"], "others": "; vibration ..."} | second
    with speaking("ru"):
        assert message("early_warning.heat", values).endswith("; вибрация 81,5 °C (75 °C).")


@pytest.mark.parametrize(
    ("cause", "russian"),
    [
        (
            "no reply from device 3 at plc.local:502 within 1.5 s",
            "устройство 3 по адресу plc.local:502 не ответило за 1.5 с",
        ),
        (
            "cannot connect to the broker [::1]:1883: connection refused.",
            "не удаётся подключиться (брокер [::1]:1883): в соединении отказано.",
        ),
        ("the server a:1 takes no anonymous login", "сервер a:1 не принимает анонимный вход"),
        (
            "no point can be read: the device has no such address",
            "ни одна точка не читается: в устройстве нет такого адреса",
        ),
        (
            "day: timed out. night-2: connection refused.",
            "day: время ожидания истекло. night-2: в соединении отказано.",
        ),
        ("[SSL: WRONG_VERSION] {odd}", "[SSL: WRONG_VERSION] {odd}"),
    ],
)
def test_a_cause_is_retold(cause, russian):
    assert retold(cause) == cause
    with speaking("ru"):
        assert retold(cause) == russian


async def test_a_failing_store_is_retold_in_the_stream_and_in_the_list_of_nodes():
    fault = "cannot use the store nasos.db: database or disk is full."
    node = NodeHealth(NodeEntry(1, "", "first", ("ps1",)), None, None, None, 0, fault)
    service = SimpleNamespace(
        site=make_site(),
        recorder=SimpleNamespace(fault=fault),
        book=SimpleNamespace(find=lambda key: None),
        nodes=lambda: [node],
    )
    with speaking("ru"):
        assert retold(fault) != fault
        assert retold(fault) in stream._event(service, {}).decode()
        assert [own.fault for own in await list_nodes(service, Caller())] == [retold(fault)]


@pytest.mark.parametrize("remark", ["the leak has gone", "the fitter answered at last."])
def test_what_a_person_wrote_is_not_retold_with_their_deed(remark):
    defect = f"added entry 3, a defect of ps1.p1: {remark}"
    with speaking("ru"):
        assert retold(defect) == defect
        shelved = retold(f"shelved 1 alarm(s): 5 (ps1.p1) (2 h): {remark}")
    assert shelved == f"отложено тревог — 1: 5 (ps1.p1) (2 h): {remark}"


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_cause_is_taken_for_another(language):
    for context, (pattern, *_), _ in wanted().values():
        if context == retelling.CONTEXT:
            values = {name: f"<{name}>" for _, name, *_ in Formatter().parse(pattern) if name}
            with speaking(language):
                own = retelling.say_as(context, pattern, **values)
                assert retold(pattern.format_map(values)) == own


def test_russian_has_three_plurals():
    with speaking("ru"):
        said = [say_count("{count} alarm", "{count} alarms", n) for n in (1, 3, 5, 11, 21, 1022)]
    assert said == [
        "1 тревога",
        "3 тревоги",
        "5 тревог",
        "11 тревог",
        "21 тревога",
        "1\xa0022 тревоги",
    ]


@pytest.mark.parametrize(("language", "text"), [("en", "1,234.5"), ("uz", "1\xa0234,5")])
def test_numbers(language, text):
    with speaking(language):
        assert (numeral(1234.5, 1), numeral(-0.001), numeral(None)) == (text, "0", "-")
