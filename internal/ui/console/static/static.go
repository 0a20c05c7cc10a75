// Package static serves the console's styles, scripts and icon.
package static

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"time"
)

//go:embed css js icon.svg
var files embed.FS

// Handler serves /static/. The files in css/ are joined into console.css, in the order of their names.
func Handler() http.Handler {
	var styles []byte
	sheets, _ := fs.Glob(files, "css/*.css")
	for _, sheet := range sheets {
		text, _ := files.ReadFile(sheet)
		styles = append(styles, text...)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, "/static/")
		content, err := files.ReadFile(name)
		if name == "console.css" {
			content = styles
		} else if err != nil {
			http.NotFound(w, r)
			return
		}
		// Browsers ask each time, so that a new release never runs with old scripts.
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(content)))
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	})
}
