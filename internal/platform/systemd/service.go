// Package systemd reads the settings that systemd gives a service, and tells systemd that a service has started.
package systemd

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// UnitDirs are the usual folders of system units. An earlier folder takes precedence.
var UnitDirs = []string{"/etc/systemd/system", "/run/systemd/system", "/usr/lib/systemd/system", "/lib/systemd/system"}

// Service is what a unit and its drop-ins say about the service's process.
type Service struct {
	User, WorkingDirectory string
	// Variables is the process's environment. Where a value is the path of a credential, which exists only while the
	// service runs, Variables has the file that the credential is loaded from.
	Variables map[string]string
}

// Load reads a unit such as "nginx.service". It returns nil if the unit is not installed.
func Load(dirs []string, name string) (*Service, error) {
	paths := unitFiles(dirs, name)
	if paths == nil {
		return nil, nil
	}
	unit := directives{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		unit.read(string(text))
	}
	variables, err := unit.variables("/run/credentials/" + name)
	if err != nil {
		return nil, err
	}
	return &Service{User: unit.last("User"), WorkingDirectory: unit.last("WorkingDirectory"), Variables: variables}, nil
}

// unitFiles lists a unit's file and then its drop-ins, in the order in which systemd applies them.
func unitFiles(dirs []string, name string) []string {
	unit, dropIns := "", map[string]string{}
	for _, dir := range slices.Backward(dirs) {
		path := filepath.Join(dir, name)
		// A masked unit is a link to /dev/null. Its settings are those of the file that it hides.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			unit = path
		}
		entries, _ := os.ReadDir(path + ".d") // most folders have no drop-ins
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) == ".conf" {
				dropIns[entry.Name()] = filepath.Join(path+".d", entry.Name())
			}
		}
	}
	if unit == "" {
		return nil
	}
	paths := []string{unit}
	for _, dropIn := range slices.Sorted(maps.Keys(dropIns)) {
		paths = append(paths, dropIns[dropIn])
	}
	return paths
}

// directives has the values of each key in the section [Service], in order.
type directives map[string][]string

var (
	unitComment  = regexp.MustCompile(`(?m)^[ \t]*[#;].*\n?`)
	continuation = regexp.MustCompile(`\\\r?\n`)
)

// read adds one file's directives. An empty value drops the key's earlier values.
func (d directives) read(text string) {
	text = continuation.ReplaceAllString(unitComment.ReplaceAllString(text, ""), " ")
	section := ""
	for line := range strings.Lines(text) {
		key, value, assigns := strings.Cut(line, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		switch {
		case strings.HasPrefix(key, "["):
			section = key
		case section != "[Service]" || !assigns:
		case value == "":
			delete(d, key)
		default:
			d[key] = append(d[key], value)
		}
	}
}

func (d directives) last(key string) string {
	if values := d[key]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// variables lets the environment files override Environment=, as systemd does.
func (d directives) variables(credentialsDir string) (map[string]string, error) {
	variables := map[string]string{}
	specifiers := strings.NewReplacer("%%", "%", "%d", credentialsDir, "%S", "/var/lib", "%E", "/etc")
	for _, word := range splitWords(strings.Join(d["Environment"], " ")) {
		if name, value, assigns := strings.Cut(word, "="); assigns && variableName.MatchString(name) {
			variables[name] = specifiers.Replace(value)
		}
	}
	for _, setting := range d["EnvironmentFile"] {
		fromFiles, err := readEnvironmentFiles(specifiers.Replace(setting))
		if err != nil {
			return nil, err
		}
		maps.Copy(variables, fromFiles)
	}
	sources := map[string]string{}
	for _, credential := range d["LoadCredential"] {
		if id, source, _ := strings.Cut(credential, ":"); filepath.IsAbs(source) {
			sources[credentialsDir+"/"+id] = source
		}
	}
	for name, value := range variables {
		if source, isCredential := sources[value]; isCredential {
			variables[name] = source
		}
	}
	return variables, nil
}

// readEnvironmentFiles takes a path or a wildcard. With a dash in front, the files need not exist.
func readEnvironmentFiles(setting string) (map[string]string, error) {
	pattern, optional := strings.CutPrefix(setting, "-")
	paths, _ := filepath.Glob(pattern)
	if paths == nil {
		paths = []string{pattern} // reading it says what is wrong
	}
	variables := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil && (!optional || !errors.Is(err, fs.ErrNotExist)) {
			return nil, err
		}
		maps.Copy(variables, parseEnvironmentFile(string(text)))
	}
	return variables, nil
}
