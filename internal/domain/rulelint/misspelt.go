package rulelint

import (
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Misspelt is Check without what is merely unseen, and without the search for a near value. It is quick enough for
// each entry of a long list.
func (s *Speller) Misspelt(text string, use Use) *Slip {
	if text == "" || s.Knows(text, use) {
		return nil
	}
	right := s.letters.Apply(text)
	slip := &Slip{Reason: "the field is in " + s.letters.String()}
	if use == Around {
		return slip.mending(text, right)
	}
	if tidy := s.trim(right, use); tidy != right {
		right = tidy
		slip.Reason = "the text has a space or an unseen character too many"
	}
	if s.mend != nil {
		other := s.mend(s, right, use)
		if other != nil && other.Right == "" {
			return other
		}
		if other != nil {
			right = s.letters.Apply(other.Right)
			slip.Reason = other.Reason
		}
	}
	if !s.prose && strings.Contains(right, "*") {
		return s.wildcard(right, use)
	}
	if s.Knows(right, use) {
		return slip.mending(text, right)
	}
	if value := s.byLetter[bare(right)]; value != "" && (use == Whole || len(bare(right)) > 1) {
		return s.respelt(text, value)
	}
	if s.closed {
		return &Slip{Reason: "the field has no such value"}
	}
	return slip.mending(text, right)
}

// mending gives nil if the text is right as it is.
func (slip *Slip) mending(text, right string) *Slip {
	if right == text {
		return nil
	}
	slip.Right = right
	return slip
}

// respelt does not call an open kind's text wrong for its punctuation alone: save-10 and save10 can both be coupons.
func (s *Speller) respelt(text, value string) *Slip {
	if s.named != "" {
		return &Slip{Reason: s.named, Right: value}
	}
	if s.closed {
		return &Slip{Reason: "the field has no such value", Right: value}
	}
	return &Slip{Reason: s.unseen, Right: value, Unseen: text == s.letters.Apply(text)}
}

// trim leaves the spaces of a part where the field can have them.
func (s *Speller) trim(text string, use Use) string {
	if !s.prose {
		text = strings.Map(dropInvisible, text)
	}
	spaceless := s.spaceless || s.closed
	if spaceless || use == Whole || use == Start {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
	}
	if spaceless || use == Whole || use == End {
		text = strings.TrimRightFunc(text, unicode.IsSpace)
	}
	return text
}

// dropInvisible takes out what comes along when text is copied from a page. Joiners are part of some scripts.
func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Join_Control, r) {
		return -1
	}
	return r
}

func (s *Speller) wildcard(text string, use Use) *Slip {
	slip := &Slip{Reason: "* is no wildcard here", Advice: "Use startsWith, endsWith, contains or matches."}
	inner := strings.Trim(text, "*")
	opensStart, opensEnd := strings.HasPrefix(text, "*"), strings.HasSuffix(text, "*")
	switch {
	case inner == "" || strings.Contains(inner, "*"):
	case use == Inside, use == Start && !opensStart, use == End && !opensEnd:
		slip.Right, slip.Advice = inner, ""
	case opensStart && opensEnd:
		slip.Advice = adviceToUse("contains", inner)
	case opensStart:
		slip.Advice = adviceToUse("endsWith", inner)
	default:
		slip.Advice = adviceToUse("startsWith", inner)
	}
	return slip
}

// nearest gives the known value that a text is most likely a typo of, or else a list of them.
func (s *Speller) nearest(text string, use Use) (value, advice string) {
	const mostCompared, shortest, longest = 2000, 4, 100
	word := bare(text)
	if use != Whole || len(word) < shortest || len(word) > longest || len(s.values) > mostCompared {
		return "", s.listing()
	}
	fewest := min(len(word)*2/5, 3) + 1
	for _, candidate := range s.values {
		if edits := levenshtein.ComputeDistance(word, bare(candidate)); edits < fewest {
			value, fewest = candidate, edits
		}
	}
	if value == "" {
		return "", s.listing()
	}
	return value, ""
}

// bare keeps only letters and digits, in lower case and without accents.
func bare(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(text))
}
