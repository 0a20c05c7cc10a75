package mysqlconn

import (
	"net/url"
	"strings"
	"testing"
)

// FuzzDSN only parses, and connects to nothing.
func FuzzDSN(f *testing.F) {
	for _, seed := range []string{
		"shop:{}@tcp(db:3306)/wp?tls=true", "shop:{}@unix(/run/mysqld.sock)/wp",
		"mysql://shop:{}@[::1]:3307/wp?timeout=2s",
		" mariadb://shop:{}@db/wp/ ", "postgres://shop:{}@db/wp", "shop:{}@db/wp", "shop:{}@tcp(db)/",
		"p@ss/w:rd?#%", "a://b", "",
		"shop@tcp(db)/wp?strict=true", "mysql://shop@db/wp?strict=1",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		target, err := Parse("THE_DSN", text)
		switch {
		case err != nil && !strings.HasPrefix(err.Error(), "THE_DSN"):
			t.Fatalf("the error does not name the setting: %v", err)
		case err == nil && (target.config.DBName == "" || target.config.Addr == "" ||
			target.config.ParseTime || target.config.Timeout == 0):
			t.Fatalf("got %+v", target.config)
		}
		expectPasswordKept(t, text)
		expectPasswordUnsaid(t, text)
	})
}

// expectPasswordKept checks that any password gets through both forms whole.
func expectPasswordKept(t *testing.T, password string) {
	t.Helper()
	if strings.HasPrefix(password, "//") {
		return // shop://… cannot be told from a URL
	}
	asURL := url.URL{Scheme: "mysql", User: url.UserPassword("shop", password), Host: "db", Path: "/wp"}
	for _, dsn := range []string{asURL.String(), "shop:" + password + "@tcp(db:3306)/wp"} {
		target, err := Parse("THE_DSN", dsn)
		if err != nil || target.config.Passwd != password || target.String() != `database "wp" at db:3306` {
			t.Fatalf("%q gives %+v, %v", dsn, target.config, err)
		}
	}
}

// expectPasswordUnsaid pastes a password in without escapes, as people do. No part of it may reach a message.
func expectPasswordUnsaid(t *testing.T, middle string) {
	t.Helper()
	const secret = "hunter2"
	password := secret + middle + secret
	for _, form := range []string{"mysql://shop:{}@db/wp", "shop:{}@db/wp", "shop:{}@tcp(db)"} {
		dsn := strings.Replace(form, "{}", password, 1)
		target, err := Parse("THE_DSN", dsn)
		said := ""
		if err == nil {
			said = target.String()
		} else {
			said = err.Error()
		}
		if strings.Contains(said, secret) {
			t.Fatalf("%q gives %s", dsn, said)
		}
	}
}
