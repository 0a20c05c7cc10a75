package pairing_test

import (
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A code ends in the address, and whoever pastes it must be able to see where the shop's key will go.
func TestAnAddressCannotHideItsHost(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	for given, want := range map[string]string{
		" https://trust.example.com/ ":           "https://trust.example.com",
		"http://[::1]:8080/goodfaith":            "http://[::1]:8080/goodfaith",
		"https://trust.example.com@evil.example": "",
		`https://evil.example\trust.example.com`: "",
		"https://evil.example#trust.example.com": "",
		"https://evil.example?trust.example.com": "",
		"javascript://trust.example.com":         "",
		"trust.example.com":                      "",
		"https://:8080":                          "",
	} {
		code, err := g.Plugin.NewCode(t.Context(), given, g.URL, models.Actor{})
		_, got, _ := strings.Cut(code.Code, "@")
		if got != want || (err == nil) != (want != "") {
			t.Errorf("%.50q gives %q, %v", given, got, err)
		}
	}
}
