package wpconfig

import (
	"errors"
	"slices"
)

// value is what a constant or variable was set to, or why that cannot be told.
type value struct {
	text string
	line int
	err  error
}

var errConditional = errors.New("is set under a condition")

// script follows a file's statements as far as that can be done without running them.
type script struct {
	getenv func(string) (string, bool)
	values map[string]value // constants, and variables with their $
	blocks []bool           // for each open block, whether it is or is in one that may not run
	// wantsTLS is set by any mention of mysqli's flag.
	wantsTLS bool
}

func (s *script) follow(tokens []token) {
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

// conditional reports whether what follows some tokens may not run. A test of whether a constant is defined yet is
// taken to pass, as it only guards against a second definition.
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

// anyString stands for a literal in a pattern.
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
