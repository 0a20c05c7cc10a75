package plugins

import (
	"cmp"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// wording is one language's sentence about a status change: the text before, between and after the two labels.
type wording struct {
	before, between, after string
	// labels are the names of the coreStatuses, in the same order and separated by |.
	labels string
}

var coreStatuses = []string{
	models.StatusPending, models.StatusProcessing, models.StatusOnHold, models.StatusCompleted,
	models.StatusCancelled, models.StatusRefunded, models.StatusFailed,
}

// IsCoreStatus reports whether a status is one of WooCommerce's own, and not one that the shop has added.
func IsCoreStatus(status string) bool { return slices.Contains(coreStatuses, status) }

// wordings come from WooCommerce's language packs. A language whose translation has changed has several rows.
var wordings = []wording{
	{"status changed from ", " to ", "", "Pending payment|Processing|On hold|Completed|Cancelled|Refunded|Failed"},
	{"der Bestellung von ", " auf ", " geändert", "Zahlung ausstehend|In Bearbeitung|In Wartestellung|" +
		"Abgeschlossen|Storniert/Abgebrochen|Rückerstattet|Fehlgeschlagen"},
	{"Bestellstatus von ", " auf ", " geändert", "||Wartend|Fertiggestellt|Storniert|Zurückerstattet|"},
	{"commande modifié de ", " à ", "", "Attente paiement|En cours|En attente|Terminée|Annulée|Remboursée|Échouée"},
	{"pedido cambió de ", " a ", "", "Pendiente de pago|Procesando|En espera|Completado|Cancelado|Reembolsado|Fallido"},
	{"è cambiato da ", " a ", "",
		"In attesa di pagamento|In lavorazione|In sospeso|Completato|Annullato|Rimborsato|Fallito"},
	{"gewijzigd van ", " naar ", "",
		"Wachtend op betaling|In behandeling|In de wacht|Afgerond|Geannuleerd|Terugbetaald|Mislukt"},
	{"pedido alterado de ", " para ", "",
		"Pagamento pendente|Processando|Aguardando|Concluído|Cancelado|Reembolsado|Malsucedido"},
	{"encomenda alterado de ", " para ", "",
		"|Em processamento|Aguarda confirmação de pagamento|Concluída|Cancelada|Reembolsada|Falhada"},
	{"zamówienia zmieniony z ", " na ", "", "Oczekujące na płatność|W trakcie realizacji|" +
		"Wstrzymane (oczekujące na płatność)|Zrealizowane|Anulowane|Zwrócone|Nieudane"},
	{"status ändrad från ", " till ", "",
		"Inväntar betalning|Behandlas|Pausad|Färdigbehandlad|Avbruten|Återbetald|Misslyckad"},
	{"status ændret fra ", " til ", "",
		"Afventer betaling|Behandler|På hold|Gennemført|Annulleret|Tilbagebetalt|Mislykket"},
	{"status endret fra ", " til ", "", "Avventer betaling|Behandler|På vent|Fullført|Kansellert|Refundert|Mislyktes"},
	{"Tilaus vaihdettu ", " -tilasta ", " -tilaan",
		"Odottaa maksua|Käsittelyssä|Jonossa|Valmistunut|Peruttu|Hyvitetty|Epäonnistui"},
	{"заказа изменен с ", " на ", "", "В ожидании оплаты|Обработка|На удержании|Выполнен|Отменен|Возвращён|Не удался"},
	{"замовлення змінений з ", " на ", "",
		"Очікування оплати|В обробці|На утриманні|Виконано|Скасовано|Повернено|Не вдалося"},
	{"παραγγελίας άλλαξε από ", " σε ", "",
		"Εκκρεμεί πληρωμή|Σε επεξεργασία|Σε αναμονή|Ολοκληρωμένη|Ακυρωμένη|Επιστροφή χρημάτων|Αποτυχημένη"},
	{"Sipariş ", " durumundan ", " durumunda geçirildi",
		"Beklemede|Hazırlanıyor|Ödeme bekleniyor|Tamamlandı|İptal Edildi|İade edildi|Başarısız"},
	{"pesanan berubah dari ", " menjadi ", "",
		"Pembayaran tertunda|Sedang diproses|Ditahan|Selesai|Dibatalkan|Dana dikembalikan|Gagal"},
	{"đơn hàng đã được chuyển từ ", " sang ", "",
		"Chờ thanh toán|Đang xử lý|Tạm giữ|Đã hoàn thành|Đã hủy|Đã hoàn lại tiền|Thất bại"},
	{"注文状況を ", " から ", " に変更しました", "支払い待ち|処理中|保留中|完了|キャンセル済み|払い戻し|失敗"},
	{"订单状态由 ", " 变更为 ", "", "待付款|正在处理|保留|已完成|已取消|已退款|失败订单"},
}

// timerNote is the note with which WooCommerce's hold-stock timer cancels an order. It cancels only pending orders.
const timerNote = "Unpaid order cancelled - time limit reached"

// statusByLabel is keyed by a label's slug. It covers all languages at once, because each note is written in the
// language of the user who caused it.
var statusByLabel = func() map[string]string {
	statuses := map[string]string{"canceled": models.StatusCancelled, "pending": models.StatusPending}
	for _, language := range wordings {
		for i, label := range strings.Split(language.labels, "|") {
			if label != "" {
				statuses[slugOf(label)] = coreStatuses[i]
			}
		}
	}
	return statuses
}()

func slugOf(label string) string { return strings.Join(strings.Fields(strings.ToLower(label)), "-") }

// ParseStatusNote reads the sentence about a status change with which WooCommerce ends a note, and reports whether
// there is one. The order's earlier changes help to split an ambiguous sentence. The caller sets the time.
func ParseStatusNote(text string, earlier []models.StatusChange) (models.StatusChange, bool) {
	const maxLabelBytes = 200 // of both labels together
	text = strings.TrimRight(parse.Repair(text), ".。 \r\n")
	previous := ""
	if len(earlier) > 0 {
		previous = earlier[len(earlier)-1].To
	}
	for _, language := range wordings {
		labels, begins := afterLast(text, language.before)
		labels, ends := strings.CutSuffix(labels, language.after)
		if begins && ends && len(labels) <= maxLabelBytes && strings.Contains(labels, language.between) {
			change := splitLabels(strings.Split(parse.Text(labels), language.between), language.between, previous)
			return change, change.To != ""
		}
	}
	if label, found := afterLast(text, "Order status set to "); found && !strings.Contains(label, ".") {
		change := models.StatusChange{To: statusOf(parse.Text(label))}
		return change, change.To != ""
	}
	timedOut := models.StatusChange{From: models.StatusPending, To: models.StatusCancelled}
	return timedOut, strings.Contains(text, timerNote)
}

func afterLast(text, separator string) (string, bool) {
	at := strings.LastIndex(text, separator)
	if at < 0 {
		return "", false
	}
	return text[at+len(separator):], true
}

// splitLabels handles labels that contain the separator, such as "Ready to ship". It picks the split at which one of
// the two statuses is known.
func splitLabels(pieces []string, between, previous string) (change models.StatusChange) {
	for i := len(pieces) - 1; i > 0; i-- {
		change.From = statusOf(strings.Join(pieces[:i], between))
		change.To = statusOf(strings.Join(pieces[i:], between))
		if change.From == previous || IsCoreStatus(change.From) || IsCoreStatus(change.To) {
			break
		}
	}
	return change
}

func statusOf(label string) string {
	slug := slugOf(label)
	return cmp.Or(statusByLabel[slug], slug)
}
