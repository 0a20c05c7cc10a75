package mockshop

import (
	"encoding/json"
	"net/http"
)

const notesQuery = `SELECT comment_ID, comment_author, comment_date_gmt, comment_content FROM {}comments
	WHERE comment_post_ID = ? ORDER BY comment_ID DESC`

func listNotes(w *Writer, id int64, _ *http.Request) answer {
	if w.Status(id) == "" {
		return refusal(http.StatusNotFound, noSuchOrder, "Invalid order ID.")
	}
	notes := []object{}
	for _, row := range w.rows(notesQuery, id) {
		notes = append(notes, object{
			"id": json.Number(row[0]), "author": row[1], "date_created_gmt": restDate(row[2]), "note": row[3],
		})
	}
	return answer{http.StatusOK, notes}
}

func addNote(w *Writer, id int64, r *http.Request) answer {
	var note struct{ Note string }
	if w.Status(id) == "" {
		return refusal(http.StatusNotFound, "woocommerce_rest_order_invalid_id", "Invalid order ID.")
	}
	if json.NewDecoder(r.Body).Decode(&note) != nil {
		return refusal(http.StatusBadRequest, "rest_invalid_json", "Invalid JSON body passed.")
	}
	return answer{http.StatusCreated, object{"id": w.AddNote(id, note.Note), "note": note.Note}}
}

// Notes lists an order's notes, newest first.
func (w *Writer) Notes(id int64) (texts []string) {
	for _, row := range w.rows(notesQuery, id) {
		texts = append(texts, row[3])
	}
	return texts
}
