package console

import (
	"bytes"
	"encoding/json"
	"net/url"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// download takes the same parameters as the list of customers, so that what is exported is what was on the screen.
func download(v *visit) error {
	filter, err := customerFilter(v)
	if err != nil {
		return err
	}
	asJSON, err := json.Marshal(filter)
	if err != nil {
		return err
	}
	query := url.Values{"filter": {string(asJSON)}, "month": {v.text("month")}, "semicolons": {v.text("semicolons")}}
	if v.PathValue("file") == "blocks.csv" {
		query.Del("filter")
	}
	return api.Download(v.Context(), v.w, "/exports/"+url.PathEscape(v.PathValue("file"))+"?"+query.Encode())
}

func exportCustomer(v *visit) error {
	answer, err := api.ExportCustomer(v.Context(), v.id())
	if err != nil {
		return err
	}
	if answer.ExportCustomer == nil {
		return api.Missing("customer")
	}
	var file bytes.Buffer
	if err := json.Indent(&file, *answer.ExportCustomer, "", "  "); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "application/json")
	v.w.Header().Set("Content-Disposition", `attachment; filename="goodfaith-customer.json"`)
	_, _ = file.WriteTo(v.w) // it fails only if the visitor has gone
	return nil
}
