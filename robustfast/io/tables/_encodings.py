"""Which encoding a file's text is in. An old code page is taken only on good evidence."""

import codecs
import re

from robustfast._core.options import option
from robustfast.io.tables._vocabulary import UNKNOWN, meaning

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE = 200_000
_LANGUAGES = {"cp1252": "Western", "cp949": "Korean", "gb18030": "Chinese"}
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1e]")

_ACCENTED = "[À-ÖØ-öø-ÿŠŒŽšœžŸ]"
_WESTERN = re.compile(
    # Accented letters stand among plain ones, a few at a time, and may be followed by a closing
    # mark.
    rf"(?:(?<=[A-Za-z]){_ACCENTED}{{1,3}}|[‘“„«¿¡]?{_ACCENTED}{{1,3}}(?=[A-Za-z]))[’”“»…®²]?"
    # Any other letter or sign stands alone, and is not the first half of a two-byte letter.
    r"|(?<![^\0-\x7f\xa0])[^\0-\x7fƒ‚ˆ‹›†‡˜](?![^\0-\x7f\xa0]|[@\[-`{-~])|\xa0"
)

_COMMON_SYLLABLES = frozenset(
    "가각간갈감갑값강같개객거건걸검것게겨격견결겸경계고곡곤골곳공과관광괴교구국군굴굽궁권궤귀규균그극근글금급기긴길김깊"
    "까깔깨께꺼꼬꽃꾸끄끊끝끼나낙난날남납낭낮내냉너널넓넘넣네녀년념녕노녹논놀농높놓뇌누눈눌느는늘능늦니닉님다닥닦단닫달"
    "닭담답당대댐더덕던덤덮데덱도독돈돌동되된될두둑둘둥뒤드득든들듬등디딩따땅때떡또뚫뜨뜯띠라락란람랑래랙랜램략량러런럼"
    "럽레렉렌려력련렬렴령례로록론롤료룡루룸룹류륙률륨르른를름릉리릭린릴림립링마막만많말맑망맞매맥맨머먹먼메멘며면멸명모"
    "목몰몸못무묵문물뮬미민밀밍및밑바박밖반받발밤밥방배백밴밸버벅번벌범법베벤벨벽변별병보복본볼봄봉부북분불붙뷰브블비빈"
    "빌빔빙빛빠빨빼뽑사삭산살삼삽상새색샘생샤서석선설섬섭성세섹센셀셈셋션소속손솔송쇄쇠쇼수숙순술숲쉬슈스슬습승시식신실"
    "심십싱싸쌓써쓰씨씻아악안않알암압앙앞애액앤앱야약양어억언얼엄업없었엉에엑엔엘여역연열염엽였영예오옥온올옮옵옹와완왕"
    "외요욕용우욱운울움웅워원월웨웹위윈유육윤율융으은을음읍응의이익인일읽임입있잉자작잔잘잠잡장재쟁저적전절점접정제젝젤"
    "져조족존졸종좋좌죄주죽준줄중즈즉즐증지직진질짐집징짜째쪽찍차착찬찰참창찾채책처척천철첨첫청체쳐초촉촌총촬최추축춘출"
    "충춤취츠측층치칙친칠침칭카칸칼캐캔캠커컨컬컴컷케켓코콘콜콤콩쿠쿨퀴큐크큰클큼키킨킹타탁탄탈탐탑탕태택탱터턴털테텍텐"
    "텔템토톤톱통퇴투튜트특튼틀티틱틸팀팅파판팔패팩팬퍼펌페펜편평폐포폭폴폼표푸풀품풍퓨프플피픽핀필핑하학한할함합항해핵"
    "했행향허헌험헤혁현혈협형혜호혹혼홀홈홍화확환활황회획횡효후훈훼휘휴흐흑흔흘흙흡흥희흰히힘"
)
"""About a quarter of the Hangul in cp949's main block, which makes up nearly all Korean text.
Chinese text read as cp949 lands on one of these only about one time in six."""


def decode(data: bytes, encoding: str | None) -> tuple[str | None, str]:
    """The text (None if this is no text) and a remark for the user. `ValueError` says why not."""
    chosen = encoding or _marked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise ValueError(f'there is no encoding "{encoding}". Try cp1252 or cp949.') from None
    except UnicodeError as error:
        if chosen is None and not _is_binary(data[:_SAMPLE].decode("latin-1")):
            return _legacy_text(data)
        if encoding is None and not data.startswith(tuple(_MARKS)):
            return None, ""
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ValueError(f"line {line} is not {chosen}. Set {option('encoding')}.") from None
    return None if "\0" in text or _is_binary(text[:_SAMPLE]) else text, ""


def _is_binary(sample: str) -> bool:
    return "\0" in sample or len(_CONTROLS.findall(sample)) > len(sample) / 50 + 1


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) // 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(data: bytes) -> tuple[str, str]:
    texts = {name: text for name in _LANGUAGES if (text := _decoded(data, name)) is not None}
    if re.search(rb"[\xc2\xc3][\x80-\xbf]", data):  # UTF-8 in part
        texts.pop("cp1252", None)
    looks = {"cp949": _looks_korean, "cp1252": _looks_western}
    named = [name for name, text in texts.items() if _has_known_header(text)]
    likely = [name for name, test in looks.items() if name in texts and test(texts[name][:_SAMPLE])]
    for name in named if len(named) == 1 else likely:
        advice = f"If names look wrong, set {option('encoding')}."
        return texts[name], f"read as {name} ({_LANGUAGES[name]}). {advice}"
    from charset_normalizer import from_bytes

    guess = from_bytes(
        data[:_SAMPLE], cp_isolation=["gb18030", "cp932", "cp1251", "cp1250", "big5"]
    )
    perhaps = ", ".join(match.encoding for match in list(guess)[:3]) or "gb18030, cp932 or cp1251"
    raise ValueError(
        f"the text is not UTF-8, and its encoding is unclear. Save it as UTF-8, or set "
        f"{option('encoding')} (perhaps {perhaps})."
    )


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _has_known_header(text: str) -> bool:
    """Words of the vocabulary do not come out of the wrong code page by chance."""
    cells = (cell.strip('" ') for cell in re.split("[,;\t|\r\n]", text[:2000]))
    said = (meaning(cell).ideas for cell in cells if len(cell) > 1 and not cell.isascii())
    return any(ideas and UNKNOWN not in ideas for ideas in said)


def _foreign(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _looks_western(text: str) -> bool:
    return _foreign(_WESTERN.sub("", text)) <= 0.1 * _foreign(text)


def _looks_korean(text: str) -> bool:
    """Nearly all its letters are Hangul, most are common, and they are not accents in disguise."""
    letters = [c for c in text if not c.isascii() and c.isalpha()]
    hangul = sum("가" <= c <= "힣" and len(c.encode("euc-kr")) == 2 for c in letters)
    within_words = re.findall(r"[A-Za-z]{2}[가-힣](?![가-힣])", text)
    if not hangul >= 0.9 * len(letters) > 0 or len(within_words) >= 0.7 * len(letters):
        return False
    # Only about half of Chinese characters read as Hangul, and Chinese has no spaces between words.
    kinds = len({*letters})
    if hangul == len(letters) and kinds >= (5 if re.search("[가-힣] [가-힣]", text) else 12):
        return True
    # A few letters may be common by chance, so more of them must be.
    return sum(c in _COMMON_SYLLABLES for c in letters) >= (0.7 if kinds > 8 else 0.9) * len(
        letters
    )
