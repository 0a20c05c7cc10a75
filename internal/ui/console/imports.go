package console

import (
	"encoding/base64"
	"io"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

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
