package web

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/rs/cors"
)

// Origins are the web origins whose pages may call the API.
type Origins []string

// ParseOrigins writes each origin as a browser sends it.
func ParseOrigins(given []string) (origins Origins, err error) {
	for _, text := range given {
		if text = strings.ToLower(strings.TrimSpace(text)); text == "" {
			continue
		}
		parsed, err := url.Parse(strings.TrimSuffix(text, "/"))
		if err != nil || parsed.Host == "" || parsed.String() != parsed.Scheme+"://"+parsed.Host || strings.Contains(text, "*") {
			return nil, fmt.Errorf("GOODFAITH_CORS_ORIGINS holds %q: name each origin in full, with no path or wildcard, such as https://admin.example.com", text)
		}
		defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
		origins = append(origins, strings.TrimSuffix(parsed.String(), defaultPort))
	}
	return origins, nil
}

// allow uses a function, because the library takes an empty list to mean every origin.
func (o Origins) allow(next http.Handler) http.Handler {
	sockets := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Browsers do not apply CORS to WebSockets.
		origin := r.Header.Get("Origin")
		if _, host, _ := strings.Cut(origin, "://"); r.Header.Get("Upgrade") != "" && origin != "" && host != r.Host && !slices.Contains(o, origin) {
			http.Error(w, "this origin is not in GOODFAITH_CORS_ORIGINS", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
	return cors.New(cors.Options{
		AllowOriginFunc: func(origin string) bool { return slices.Contains(o, origin) },
		AllowedMethods:  []string{http.MethodGet, http.MethodPost},
		AllowedHeaders:  []string{"*"},
		ExposedHeaders:  []string{"Content-Disposition"},
		MaxAge:          3600,
	}).Handler(sockets)
}
