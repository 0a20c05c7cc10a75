package wpconfig

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// longestValue stops a file that doubles a variable again and again.
const longestValue = 4096

var (
	errComputed = errors.New("is not a string in plain quotes, but something that PHP works out")
	decimal     = regexp.MustCompile(`^[1-9]\d{0,17}$`)
)

// evaluate knows strings, numbers, earlier constants and variables, the environment, and dots between them.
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
		if joined.Len() > longestValue {
			return "", fmt.Errorf("has over %d bytes", longestValue)
		}
		if end == len(expression) {
			return joined.String(), nil
		}
		expression = expression[end+1:]
	}
}

func (s *script) term(tokens []token) (string, error) {
	if name := environmentName(tokens); name != "" {
		// A default in the file is not used: WordPress may well have the variable that we lack.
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

// environmentName gives the variable that a term reads, or "". getenv_docker is that of WordPress's Docker image.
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
