package wpconfig

import (
	"strings"
	"testing"
)

// FuzzConfig only parses, and connects to nothing.
func FuzzConfig(f *testing.F) {
	for _, seed := range []string{
		"", withPassword(`define('DB_PASSWORD', "a\x4\u{1}$");`), `p'a\"s?>s/*`,
		"<?php if (a): else: endif; }} <<<A\nA",
		"<?php const = ; define('a',); $a .= ; $b = . ;", "<? #", "<?php '\\",
	} {
		f.Add(seed)
	}
	inSingleQuotes := strings.NewReplacer(`\`, `\\`, `'`, `\'`)
	inDoubleQuotes := strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`)
	f.Fuzz(func(t *testing.T, text string) {
		if describe(text) == "" {
			t.Fatal("neither settings nor an error")
		}
		if len(text) > maxValueBytes || strings.Contains(text, "\x00") {
			return
		}
		single, double := "'"+inSingleQuotes.Replace(text)+"'", `"`+inDoubleQuotes.Replace(text)+`"`
		for _, quoted := range []string{single, double} {
			got := describe(withPassword("define('DB_PASSWORD', " + quoted + ");"))
			if got != "sam:"+text+"@tcp(db.example:3307)/shop wp7_" {
				t.Fatalf("the password %s gives %q", quoted, got)
			}
		}
	})
}
