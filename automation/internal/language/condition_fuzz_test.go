package language

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzCondition(f *testing.F) {
	for _, marked := range corrections {
		f.Add(correctionMark.ReplaceAllString(marked, "$1"))
	}
	for _, seed := range []string{
		`customer.score < 30 && !(order.isFirst || order.total > 2 * customer.netValue)`, `10 < customer.score < 60`,
		`customer.emailDomain not in lists.pasted and any(order.coupons, # in lists.mixed)`, "customer.scroe ==\n“é”",
		`customer.orders in [1, 3] || customer.segment != "VIP"`, `order.isFirst ? customer.score >= 42 : false`,
		`customer.score in [] || customer.score != 42.0`, `not (customer.blocked == false)`,
	} {
		f.Add(seed)
	}
	sample := &Env{
		Customer: CustomerEnv{Email: "pat@a.example", EmailDomain: "a.example", Score: 42,
			Segment: "CAUTION", Orders: 3, ReturnRiskTier: "HIGH"},
		Order: OrderEnv{ID: 7, Total: 9.5, Status: "completed", BillingCountry: "US",
			Coupons: []string{"welcome10"}, IsFirst: true},
		Lists: map[string]map[string]bool{"disposable": {"a.example": true}},
	}
	proofreader := SampleProofreader()
	f.Fuzz(func(t *testing.T, source string) {
		compiled, problems := compileSample(source)
		if (compiled == nil) == (problems == nil) {
			t.Fatalf("got both or neither of a program and problems: %v", problems)
		}
		if compiled == nil {
			expectPlaces(t, source, problems)
			expectRightlyRefused(t, source, problems, sample)
			return
		}
		warnings, err := proofreader.Warnings(source)
		if err != nil {
			t.Fatalf("it can be saved, and cannot be proofread: %v", err)
		}
		expectPlaces(t, source, warnings)
		holds, err := run(compiled.program, sample)
		clauses := compiled.Explain(sample)
		if err != nil || len(clauses) != 1 {
			return
		}
		if clauses[0].Holds == nil || *clauses[0].Holds != holds {
			t.Fatalf("it is %t, and is explained as: %s", holds, DescribeClause(clauses[0]))
		}
	})
}

// expectPlaces checks that each problem is worded, and points into the condition or just past its end.
func expectPlaces(t *testing.T, source string, problems []Problem) {
	t.Helper()
	lines := strings.Split(source, "\n")
	for _, p := range problems {
		if p.Message == "" || p.Line < 1 || p.Line > len(lines) ||
			p.Column < 1 || p.Column > utf8.RuneCountInString(lines[p.Line-1])+1 {
			t.Fatalf("got %+v", p)
		}
	}
}

var alternatives = regexp.MustCompile(`\|\||or\b`)

// expectRightlyRefused checks that what "can never hold" does not hold, unless by another of its alternatives.
func expectRightlyRefused(t *testing.T, source string, problems []Problem, sample *Env) {
	t.Helper()
	if alternatives.MatchString(source) || !strings.HasSuffix(problems[0].Message, "can never hold") {
		return
	}
	program, err := compileProgram(source)
	if err != nil {
		t.Fatal(err)
	}
	if holds, _ := run(program, sample); holds {
		t.Fatalf("it holds, and was refused: %s", problems[0].Message)
	}
}
