package woo

import (
	"html"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// prose is plain for what people write, with the damage undone that old tables do to it.
func prose(text string) string { return plain(repaired(text)) }

// fromHTML is prose for what WordPress or an importer may have stored with entities.
func fromHTML(text string) string { return plain(unescaped(repaired(text))) }

func repaired(text string) string {
	const mostLayers = 3
	for range mostLayers {
		better := decodedAgain(text)
		if better == text {
			break
		}
		text = better
	}
	return text
}

// unescaped asks for a semicolon, or the "&copy" in a link would become a sign.
func unescaped(text string) string {
	if strings.Contains(text, "&") && strings.Contains(text, ";") {
		return html.UnescapeString(text)
	}
	return text
}

// decodedAgain undoes the reading of UTF-8 as MySQL's latin1, which turns "ü" into "Ã¼". Text that was never so read
// is all but never valid UTF-8 once it is written as latin1, and is left as it is.
func decodedAgain(text string) string {
	if isASCII(text) {
		return text
	}
	original := make([]byte, 0, len(text))
	for _, r := range text {
		char, known := charmap.Windows1252.EncodeRune(r)
		if r <= 0xFF {
			char, known = byte(r), true
		}
		if !known {
			return text
		}
		original = append(original, char)
	}
	if !utf8.Valid(original) || isAccident(string(original)) {
		return text
	}
	return string(original)
}

// isAccident knows the result of decoding sound text such as "CAFÉ®": one letter of a far script among Latin ones.
func isAccident(decoded string) bool {
	others := []rune(strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return -1
		}
		return r
	}, decoded))
	if len(others) != 1 {
		return false
	}
	isAccent := others[0] >= 0x300 && others[0] <= 0x36F
	return others[0] >= 0x250 && others[0] < 0x800 && !isAccent
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
