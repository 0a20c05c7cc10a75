package console

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/url"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showLists(v *visit) error {
	answer, err := api.Lists(v.Context(), nil)
	if err != nil {
		return err
	}
	return v.show(view.Lists(answer.Lists))
}

func showList(v *visit) error {
	answer, err := api.Lists(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	i := slices.IndexFunc(answer.Lists, func(list api.NamedList) bool { return list.Name == v.id() })
	if i < 0 {
		return api.Missing("list")
	}
	return v.show(view.List(answer.Lists[i]))
}

func removeFromList(v *visit) error {
	if _, err := api.RemoveFromList(v.Context(), v.id(), []string{v.text("entry")}); err != nil {
		return err
	}
	return v.done("Removed %s.", v.text("entry"))
}

func deleteList(v *visit) error {
	if _, err := api.DeleteList(v.Context(), v.id()); err != nil {
		return err
	}
	return v.doneAt("/lists", "Deleted the list %s.", v.id())
}

// largestFile is what fits in a request to the API once it is base64.
const largestFile = 750 << 10

func importCustomers(v *visit) error {
	file, err := listFile(v)
	if err != nil {
		return err
	}
	dryRun := v.text("dryRun") != ""
	answer, err := api.ImportCustomers(v.Context(), api.CustomerList(v.text("list")), file, v.text("reason"), dryRun)
	if err != nil {
		return err
	}
	return v.showPart("Import", view.ImportReport(answer.ImportCustomers, dryRun))
}

func importList(v *visit) error {
	file, err := listFile(v)
	if err != nil {
		return err
	}
	dryRun := v.text("dryRun") != ""
	answer, err := api.ImportList(v.Context(), v.text("name"), file, dryRun)
	if err != nil {
		return err
	}
	return v.showPart("Import", view.ImportReport(answer.ImportList, dryRun))
}

// listFile passes a file on as bytes, since the API works out its encoding.
func listFile(v *visit) (api.ListFile, error) {
	list := api.ListFile{Column: optional[string](v, "column"), Encoding: optional[string](v, "encoding")}
	var content []byte
	if file, _, err := v.FormFile("file"); err == nil {
		defer file.Close()
		if content, err = io.ReadAll(file); err != nil {
			return list, err
		}
	}
	switch pasted := v.text("text") != ""; {
	case pasted == (len(content) > 0):
		return list, api.Invalid("file", "either choose a file or paste the entries")
	case pasted:
		list.Text = new(v.FormValue("text")) // untrimmed, so that the report's line numbers hold
	case len(content) > largestFile:
		return list, api.Invalid("file", "the file is over 750 KB: keep only the column that is needed, or split it")
	default:
		list.Base64 = new(base64.StdEncoding.EncodeToString(content))
	}
	return list, nil
}

// download passes on only the parameters that an export takes, since one form on Reports serves several exports. An
// export of customers takes the parameters of the list, so that what is exported is what was on the screen.
func download(v *visit) error {
	file, query := v.PathValue("file"), url.Values{"semicolons": {v.text("semicolons")}}
	switch file {
	case "blocks.csv":
	case "holds.csv":
		query.Set("month", v.text("month"))
	default:
		filter, err := customerFilter(v)
		if err != nil {
			return err
		}
		asJSON, err := json.Marshal(filter)
		if err != nil {
			return err
		}
		query.Set("filter", string(asJSON))
	}
	return api.Download(v.Context(), v.w, "/exports/"+url.PathEscape(file)+"?"+query.Encode())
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
