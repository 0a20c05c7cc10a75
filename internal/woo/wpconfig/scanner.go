package wpconfig

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

type kind int

const (
	punctuation kind = iota // one character of punctuation
	word                    // a name or a number
	variable                // with its $
	literal                 // a string, with its escapes resolved
	computed                // a string that only PHP can compute
)

type token struct {
	kind kind
	text string
	line int
}

// is ignores case, as PHP does for keywords and function names.
func (t token) is(text string) bool { return t.kind <= word && strings.EqualFold(t.text, text) }

var (
	openTag     = regexp.MustCompile(`(?i)<\?(php)?\s`)
	lineComment = regexp.MustCompile(`^(.*?)(\?>|[\r\n]|$)`)
	name        = regexp.MustCompile(`^\$?\w+`)
	heredoc     = regexp.MustCompile(`^<<<[ \t]*['"]?(\w+)['"]?[\r\n]`)
)

type scanner struct {
	rest   string
	line   int
	tokens []token
}

// scan splits PHP source into tokens. It skips comments and everything outside PHP's tags.
func scan(source string) ([]token, error) {
	s := &scanner{rest: source, line: 1}
	s.skipToCode()
	for s.rest != "" {
		if err := s.next(); err != nil {
			return nil, err
		}
	}
	return s.tokens, nil
}

func (s *scanner) next() error {
	switch first := s.rest[0]; {
	case first <= ' ':
		s.skip(1)
	case strings.HasPrefix(s.rest, "?>"):
		s.take(punctuation, ";", 2)
		s.skipToCode()
	case first == '#' || strings.HasPrefix(s.rest, "//"):
		s.skip(len(lineComment.FindStringSubmatch(s.rest)[1]))
	case strings.HasPrefix(s.rest, "/*"):
		end := strings.Index(s.rest[2:], "*/")
		if end < 0 {
			return s.unterminated("comment")
		}
		s.skip(end + 4)
	case first == '\'' || first == '"' || first == '`':
		return s.quoted(first)
	case heredoc.MatchString(s.rest):
		return s.heredoc()
	default:
		s.plain()
	}
	return nil
}

func (s *scanner) plain() {
	switch text := name.FindString(s.rest); {
	case text == "":
		s.take(punctuation, s.rest[:1], 1)
	case text[0] == '$':
		s.take(variable, text, len(text))
	default:
		s.take(word, text, len(text))
	}
}

func (s *scanner) quoted(quote byte) error {
	for end := 1; end < len(s.rest); end++ {
		switch s.rest[end] {
		case '\\':
			end++
		case quote:
			text, kind := unquote(s.rest[1:end], quote)
			s.take(kind, text, end+1)
			return nil
		}
	}
	return s.unterminated("string")
}

func (s *scanner) heredoc() error {
	label, length := heredoc.FindStringSubmatch(s.rest)[1], 0
	for line := range strings.Lines(s.rest) {
		code := strings.TrimLeft(line, " \t")
		if name.FindString(code) == label {
			s.take(computed, "", length+len(line)-len(code)+len(label))
			return nil
		}
		length += len(line)
	}
	return s.unterminated("string")
}

func (s *scanner) skipToCode() {
	if tag := openTag.FindStringIndex(s.rest); tag != nil {
		s.skip(tag[1])
	} else {
		s.rest = ""
	}
}

func (s *scanner) take(kind kind, text string, length int) {
	s.tokens = append(s.tokens, token{kind, text, s.line})
	s.skip(length)
}

func (s *scanner) skip(length int) {
	s.line += strings.Count(s.rest[:length], "\n")
	s.rest = s.rest[length:]
}

func (s *scanner) unterminated(what string) error {
	return fmt.Errorf("the %s that begins on line %d never ends", what, s.line)
}

var (
	singleQuoted = strings.NewReplacer(`\\`, `\`, `\'`, `'`)
	// special matches an escape sequence or the start of a variable, inside double quotes.
	special = regexp.MustCompile(`(?s)\\([0-7]{1,3}|x[[:xdigit:]]{1,2}|u\{[[:xdigit:]]{1,6}\}|.)|` +
		`\{\$|\$[{A-Za-z_[:^ascii:]]`)
	escapes = map[string]string{
		"n": "\n", "r": "\r", "t": "\t", "v": "\v", "e": "\x1b", "f": "\f", `\`: `\`, "$": "$", `"`: `"`,
	}
)

// unquote returns the value of the text between two quotes.
func unquote(body string, quote byte) (string, kind) {
	switch quote {
	case '\'':
		return singleQuoted.Replace(body), literal
	case '`':
		return "", computed
	}
	result := literal
	text := special.ReplaceAllStringFunc(body, func(found string) string {
		if found[0] != '\\' {
			result = computed
			return ""
		}
		return unescape(found[1:])
	})
	return text, result
}

func unescape(escape string) string {
	number := func(digits string, base int) uint64 {
		value, _ := strconv.ParseUint(digits, base, 32) // the pattern special has validated the digits
		return value
	}
	switch {
	case escapes[escape] != "":
		return escapes[escape]
	case escape[0] >= '0' && escape[0] <= '7':
		return string([]byte{byte(number(escape, 8))})
	case escape[0] == 'x' && len(escape) > 1:
		return string([]byte{byte(number(escape[1:], 16))})
	case escape[0] == 'u' && len(escape) > 1:
		return string(rune(number(escape[2:len(escape)-1], 16)))
	}
	return `\` + escape
}
