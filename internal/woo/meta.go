package woo

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// extra is a row of a plugin's meta. Few orders have any one of these, so they have no field of their own.
type extra struct {
	id         int64
	key, value string
	role       metaRole
}

// extraKeys are the keys that the tables of plugins name.
var extraKeys = setOf(numberKeys, parentKeys, keysOf(originMarks), keysOf(testMarks), keysOf(uncapturedMarks),
	keysOf(rateSources), keysOf(trackers), keysOf(pickupMarks), []string{heldFromKey, earlyRenewalKey, splitKey},
	[]string{withdrawalKey, referenceKey}, checkKeys, ipCountryKeys)

func keysOf[Row interface{ metaKeys() []string }](rows []Row) (keys []string) {
	for _, row := range rows {
		keys = append(keys, row.metaKeys()...)
	}
	return keys
}

func setOf(lists ...[]string) map[string]bool {
	set := map[string]bool{}
	for _, key := range slices.Concat(lists...) {
		set[key] = true
	}
	delete(set, "")
	return set
}

// metaTable keeps the oldest row where a key is there twice, as WooCommerce does.
func (r *Reader) metaTable(unwanted []field) table {
	l, key := r.layout, r.exact("meta_key")
	wanted := slices.DeleteFunc(slices.Sorted(maps.Keys(l.metaFields)), func(key string) bool {
		return slices.Contains(unwanted, l.metaFields[key])
	})
	wanted = append(wanted, slices.Sorted(maps.Keys(extraKeys))...)
	mayHaveRole := key + " LIKE '%" + strings.Join(roleStems, "%' OR "+key+" LIKE '%") + "%'"
	return table{
		name: l.meta, key: l.metaID, owner: l.metaOwner, holds: rowsOfRecords, columns: "meta_key, meta_value",
		filter: fmt.Sprintf("%s NOT IN (%s) AND (%[1]s IN (%[3]s) OR %[4]s)",
			key, quoted(coreKeys), quoted(wanted), mayHaveRole),
		add: func(b *batch, id, owner int64, row row) {
			record := b.records[owner]
			field, isField := l.metaFields[row[0].text()]
			switch {
			case record == nil:
			case !isField:
				record.addExtra(extra{id: id, key: row[0].text(), value: row[1].text()})
			case record.metaIDs[field] == 0 || id < record.metaIDs[field]:
				record.metaIDs[field], record.fields[field] = id, row[1].text()
			}
		},
	}
}

func (r *record) addExtra(row extra) {
	if !extraKeys[row.key] {
		row.role = roleOf(row.key)
		if row.role == roleNone {
			return
		}
	}
	r.extras = append(r.extras, row)
}

// rawMeta gives the whole value of one of the extraKeys.
func (r *record) rawMeta(key string) string {
	for i := range r.extras {
		if r.extras[i].key == key {
			return r.extras[i].value
		}
	}
	return ""
}

// meta gives the value of one of the extraKeys as text.
func (r *record) meta(key string) string {
	if value := r.rawMeta(key); value != "" {
		return plain(value)
	}
	return ""
}

// firstMeta gives the value of the first of some keys that has one.
func (r *record) firstMeta(keys []string) string {
	for _, key := range keys {
		if value := r.meta(key); value != "" {
			return value
		}
	}
	return ""
}

// isSet is false for what plugins store to mean nothing: a blank, a no, an empty list.
func isSet(value string) bool {
	switch value {
	case "", "0", "-1", "no", "false", "null", "none", "N;", "b:0;", "a:0:{}", "[]", "{}", `""`:
		return false
	}
	return true
}
