package mockshop

import "fmt"

// SetRole gives a WordPress user a role, such as shop_manager. A shop in MySQL needs the table usermeta first.
func (w *Writer) SetRole(user int64, role string) {
	key := w.prefix + "capabilities"
	w.Exec("DELETE FROM {}usermeta WHERE user_id = ? AND meta_key = ?", user, key)
	w.insertMeta("usermeta", "user_id", user, values{key: fmt.Sprintf(`a:1:{s:%d:"%s";b:1;}`, len(role), role)})
}
