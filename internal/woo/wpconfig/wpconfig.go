// Package wpconfig takes the database's settings from a wp-config.php without running it. It refuses a value that
// only PHP could work out, and no message repeats a value.
package wpconfig

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-sql-driver/mysql"
)

const largestFile = 1 << 20

// File is a wp-config.php that has been read.
type File struct{ script }

// Read takes the file, or the folder that has it.
func Read(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "wp-config.php")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	source, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err != nil {
		return nil, err
	}
	return parse(string(source), os.LookupEnv)
}

func parse(source string, getenv func(string) (string, bool)) (*File, error) {
	switch {
	case len(source) > largestFile:
		return nil, errors.New("it is over 1 MB, so it is no wp-config.php")
	case strings.Contains(source, "<\x00?\x00") || strings.Contains(source, "<\x00\x00\x00?"):
		return nil, errors.New("it is saved as UTF-16 or UTF-32, which PHP cannot run either: save it as UTF-8")
	case !openTag.MatchString(source):
		return nil, errors.New("it has no <?php, so it is no wp-config.php")
	}
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	file := &File{script{getenv: getenv, values: map[string]value{}}}
	file.follow(tokens)
	return file, nil
}

// TablePrefix gives "" where the file does not plainly say, which leaves the prefix to be found in the database.
func (f *File) TablePrefix() string { return f.values["$table_prefix"].text }

// Database says how WordPress connects.
func (f *File) Database() (*mysql.Config, error) {
	for _, name := range []string{"DB_NAME", "DB_USER", "DB_PASSWORD", "DB_HOST"} {
		found, defined := f.values[name]
		if !defined {
			return nil, fmt.Errorf("it does not define %s; if a file that it includes does, name that one", name)
		}
		if found.err != nil {
			return nil, fmt.Errorf("%s, on line %d, %w", name, found.line, found.err)
		}
	}
	config := mysql.NewConfig()
	config.DBName = f.values["DB_NAME"].text
	config.User, config.Passwd = f.values["DB_USER"].text, f.values["DB_PASSWORD"].text
	if config.DBName == "" {
		return nil, fmt.Errorf("DB_NAME, on line %d, is empty", f.values["DB_NAME"].line)
	}
	if f.wantsTLS {
		config.TLSConfig = "skip-verify" // WordPress names no authority either, and so checks no certificate
	}
	var err error
	config.Net, config.Addr, err = address(f.values["DB_HOST"].text, usualSockets)
	if err != nil {
		return nil, fmt.Errorf("DB_HOST, on line %d, %w", f.values["DB_HOST"].line, err)
	}
	return config, nil
}
