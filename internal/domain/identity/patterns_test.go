package identity

import "testing"

func TestPatternsAreToldFromAddressesAndEntries(t *testing.T) {
	for text, usable := range map[string]bool{
		"pat@example.com": true, " O'Neil+shop@mail.example.co.uk ": true, "zoë_1@bücher.example": true,
		"*@example.com": false, "p?t@example.com": false, "%@example.com": false, "pat@%": false, "@example.com": false,
		`.+@example\.com`: false, "pat@example.com$": false, "pat@.example.com": false, "pat@example": false,
		"<pat@example.com>": false, "mailto:pat@example.com": false, "pat@example.com,": false, "": false,
	} {
		if problem := EmailProblem(text); (problem == "") != usable {
			t.Errorf("the email %q gives %q", text, problem)
		}
	}
	for entry, usable := range map[string]bool{
		"example.com": true, "pat@example.com": true, "10%off": true, "%off": true, "2*1": true,
		"help?": true, ".ru": true,
		"*@example.com": false, "*.example.com": false, ".example.com": false, "@example.com": false, "summer*": false,
		"%.example.com": false, `example\.com`: false,
	} {
		if problem := ListEntryProblem(entry); (problem == "") != usable {
			t.Errorf("the entry %q gives %q", entry, problem)
		}
	}
}
