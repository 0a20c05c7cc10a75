package pairing

import (
	"strings"
	"testing"
)

// A code ends in the address, and whoever pastes it must be able to see where the shop's key will go.
func TestAnAddressCannotHideItsHost(t *testing.T) {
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

		"https://" + strings.Repeat("a", longestAddress): "",
	} {
		got, err := plainAddress("address", given)
		if got != want || (err == nil) != (want != "") {
			t.Errorf("%.50q gives %q, %v", given, got, err)
		}
	}
}
