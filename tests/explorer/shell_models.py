"""What a program's arguments are, after a line has gone through each shell."""

import re
import subprocess

VARIABLES = {"PATH": "expanded", "OS": "Windows_NT"}


def by_sh(line):
    script = "bikp() { printf '%s\\0' \"$@\"; }; " + line
    return subprocess.run(["sh", "-c", script], capture_output=True, check=True).stdout.decode().split("\0")[:-1]


def by_cmd(line):
    """At the prompt: first variables, of which an unknown one stays; then carets, quotes and operators."""
    line = re.sub(rf"%({'|'.join(VARIABLES)})(:[^%]*)?%", lambda found: VARIABLES[found[1].upper()], line, flags=re.I)
    passed, is_quoted, letters = "", False, iter(line)
    for letter in letters:
        is_quoted ^= letter == '"'
        assert is_quoted or letter not in "&|<>", f"cmd acts on {letter} in {line}"
        passed += next(letters) if letter == "^" and not is_quoted else letter
    return by_c_runtime(passed)[1:]


def by_c_runtime(line):
    """2n backslashes before a quote give n, and one more makes it literal. So does doubling it, within quotes."""
    words, word, is_quoted, place = [], None, False, 0
    while place < len(line):
        if quote := re.compile(r'(\\*)"').match(line, place):
            word, place = (word or "") + "\\" * (len(quote[1]) // 2), quote.end()
            if len(quote[1]) % 2:
                word += '"'
            elif is_quoted and line.startswith('"', place):
                word, place = word + '"', place + 1
            else:
                is_quoted = not is_quoted
            continue
        if line[place] in " \t" and not is_quoted:
            words.append(word)
            word = None
        else:
            word = (word or "") + line[place]
        place += 1
    return [word for word in [*words, word] if word is not None]


def by_powershell(line):
    """As version 5.1: it reads its own quotes, and then only wraps a word that has a space outside double quotes."""
    line = re.sub(r"^& \{ \$PSNativeCommandArgumentPassing = 'Legacy'; (.*) \}$", r"\1", line)
    single, double = "'‘’‚‛", '"“”„'
    token = rf"(?:[{single}]((?:[^{single}]|[{single}]{{2}})*)[{single}]|\"([^{double}$`]*)\"|([\w./:-]+))(?: |$)"
    assert re.fullmatch(f"(?:{token})*", line), f"PowerShell acts on something in {line}"
    words = [re.sub(f"[{single}]([{single}])", r"\1", own) + "".join(rest) for own, *rest in re.findall(token, line)]
    passed = [f'"{word}"' if re.search(r"\s", "".join(word.split('"')[::2])) else word for word in words]
    return by_c_runtime(" ".join(passed))[1:]


SHELLS = {"sh": by_sh, "cmd": by_cmd, "PowerShell": by_powershell}
