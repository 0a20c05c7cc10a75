package wpconfig

import (
	"fmt"
	"regexp"
	"strings"
)

type kind int

const (
	mark     kind = iota // one character of punctuation
	word                 // a name or a number
	variable             // with its $
	literal              // a string, with its escapes resolved
	computed             // a string that only PHP can work out
)

type token struct {
	kind kind
	text string
	line int
}

// is compares as PHP does its keywords and functions' names.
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

// scan cuts PHP source into tokens, leaving out comments and whatever is outside PHP's tags.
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
		s.take(mark, ";", 2)
		s.skipToCode()
	case first == '#' || strings.HasPrefix(s.rest, "//"):
		s.skip(len(lineComment.FindStringSubmatch(s.rest)[1]))
	case strings.HasPrefix(s.rest, "/*"):
		end := strings.Index(s.rest[2:], "*/")
		if end < 0 {
			return s.unended("comment")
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
		s.take(mark, s.rest[:1], 1)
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
	return s.unended("string")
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
	return s.unended("string")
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

func (s *scanner) unended(what string) error {
	return fmt.Errorf("the %s that begins on line %d never ends", what, s.line)
}
