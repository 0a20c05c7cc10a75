package wpconfig

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// maxValueBytes stops a file that keeps doubling a variable.
const maxValueBytes = 4096

var (
	errConditional = errors.New("is set under a condition")
	errComputed    = errors.New("is not a string in plain quotes, but something that PHP works out")
	decimal        = regexp.MustCompile(`^[1-9]\d{0,17}$`)
)

// value is what a constant or a variable was set to, or the reason why that is unknown.
type value struct {
	text string
	line int
	err  error
}

// script interprets a file's statements as far as possible without running them.
type script struct {
	getenv func(string) (string, bool)
	values map[string]value // constants, and variables with their $
	blocks []bool           // for each open block, whether it or an enclosing block may not run
	// wantsTLS is set if the file mentions MYSQLI_CLIENT_SSL anywhere.
	wantsTLS bool
}

func (s *script) interpret(tokens []token) {
	start := 0
	for i, t := range tokens {
		before := tokens[start:i]
		switch {
		case t.is("MYSQLI_CLIENT_SSL"):
			s.wantsTLS = true
			continue
		case t.is("{"),
			t.is(":") && startsWith(before, "if", "while", "for", "foreach", "switch") && tokens[i-1].is(")"):
			s.blocks = append(s.blocks, s.conditional(before))
		case t.is(":") && startsWith(before, "else", "elseif") && len(s.blocks) > 0:
			s.blocks[len(s.blocks)-1] = true
		case t.is("}"), t.is(";") && startsWith(before, "endif", "endwhile", "endfor", "endforeach", "endswitch"):
			s.blocks = s.blocks[:max(len(s.blocks)-1, 0)]
		case t.is(";"):
			s.statement(before)
		default:
			continue
		}
		start = i + 1
	}
}

// conditional reports whether the code after some tokens may not run. A test that a constant is not defined yet is
// assumed to pass, because it only guards against a second definition.
func (s *script) conditional(before []token) bool {
	if len(s.blocks) > 0 && s.blocks[len(s.blocks)-1] {
		return true
	}
	before = slices.DeleteFunc(slices.Clone(before), func(t token) bool { return t.is("@") || t.is(`\`) })
	return len(before) > 0 && !matches(before, "if", "(", "!", "defined", "(", anyString, ")", ")") &&
		!matches(before, "defined", "(", anyString, ")", "|", "|") &&
		!matches(before, "defined", "(", anyString, ")", "or")
}

func (s *script) statement(tokens []token) {
	for i, t := range tokens {
		rest := tokens[i+1:]
		switch {
		case t.is("define") && len(rest) > 4 && matches(rest[:3], "(", anyString, ",") && rest[len(rest)-1].is(")"):
			s.define(rest[1].text, s.assigned(tokens[:i], t, withoutLastComma(rest[3:len(rest)-1])))
		case t.is("const") && len(rest) > 2 && rest[1].is("="):
			s.define(rest[0].text, s.assigned(tokens[:i], t, rest[2:]))
		case t.kind == variable && len(rest) > 1 && rest[0].is("=") && !rest[1].is("="):
			s.values[t.text] = s.assigned(tokens[:i], t, rest[1:])
		case t.kind == variable && len(rest) > 1 && matches(rest[:2], ".", "="):
			s.values[t.text] = s.assigned(tokens[:i], t, slices.Concat([]token{t, rest[0]}, rest[2:]))
		default:
			continue
		}
		return
	}
}

// define keeps a constant's first value, as PHP does.
func (s *script) define(name string, given value) {
	if _, defined := s.values[name]; !defined {
		s.values[name] = given
	}
}

func (s *script) assigned(before []token, at token, expression []token) value {
	if s.conditional(before) {
		return value{line: at.line, err: errConditional}
	}
	text, err := s.evaluate(expression)
	return value{text, at.line, err}
}

// evaluate supports strings, numbers, earlier constants and variables, environment variables, and concatenation.
func (s *script) evaluate(expression []token) (string, error) {
	var joined strings.Builder
	for {
		end := slices.IndexFunc(expression, func(t token) bool { return t.is(".") })
		if end < 0 {
			end = len(expression)
		}
		text, err := s.term(expression[:end])
		if err != nil {
			return "", err
		}
		joined.WriteString(text)
		if joined.Len() > maxValueBytes {
			return "", fmt.Errorf("has over %d bytes", maxValueBytes)
		}
		if end == len(expression) {
			return joined.String(), nil
		}
		expression = expression[end+1:]
	}
}

func (s *script) term(tokens []token) (string, error) {
	if name := environmentName(tokens); name != "" {
		// A default in the file is not used, because the variable may be set for WordPress and not for Goodfaith.
		text, isSet := s.getenv(name)
		if !isSet {
			return "", fmt.Errorf("comes from the variable %.60q, which is not set for Goodfaith", name)
		}
		return text, nil
	}
	if len(tokens) != 1 {
		return "", errComputed
	}
	only := tokens[0]
	if only.kind == literal || (only.kind == word && decimal.MatchString(only.text)) {
		return only.text, nil
	}
	if known, isKnown := s.values[only.text]; isKnown && only.kind != computed {
		return known.text, known.err
	}
	return "", errComputed
}

// environmentName returns the environment variable that a term reads, or "". WordPress's Docker image defines
// getenv_docker.
func environmentName(tokens []token) string {
	last := max(len(tokens)-3, 0)
	if matches(tokens[last:], "?", ":", anyString) || matches(tokens[last:], "?", "?", anyString) {
		tokens = tokens[:last]
	}
	inArray := len(tokens) == 4 && (tokens[0].text == "$_ENV" || tokens[0].text == "$_SERVER")
	switch {
	case matches(tokens, "getenv", "(", anyString, ")"),
		matches(tokens, "getenv_docker", "(", anyString, ",", anyString, ")"),
		inArray && matches(tokens[1:], "[", anyString, "]"):
		return tokens[2].text
	}
	return ""
}

// anyString matches any string literal in a pattern.
const anyString = "'…'"

func matches(tokens []token, pattern ...string) bool {
	return slices.EqualFunc(tokens, pattern, func(t token, want string) bool {
		return t.is(want) || (want == anyString && t.kind == literal)
	})
}

func startsWith(tokens []token, words ...string) bool {
	return len(tokens) > 0 && slices.ContainsFunc(words, tokens[0].is)
}

func withoutLastComma(tokens []token) []token {
	if last := len(tokens) - 1; last > 0 && tokens[last].is(",") {
		return tokens[:last]
	}
	return tokens
}
