<?php

/**
 * Makes something with a new name in a shop that configure.php has prepared, and prints it as JSON.
 *
 *   php goods.php WORDPRESS_FOLDER product PRICE
 *   php goods.php WORDPRESS_FOLDER coupon PERCENT      (for one use per email)
 *   php goods.php WORDPRESS_FOLDER account|administrator EMAIL
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

/** @return array<string, int|string> */
function makeGood(string $kind, string $value): array
{
    $name = $kind . bin2hex(random_bytes(4));
    if ($kind === 'account' || $kind === 'administrator') {
        $password = wc_rand_hash();
        $id = wc_create_new_customer($value, $name, $password);
        (new \WP_User($id))->set_role($kind === 'account' ? 'customer' : $kind);
        return ['id' => $id, 'name' => $name, 'password' => $password];
    }
    if ($kind === 'product') {
        $good = new \WC_Product_Simple();
        $good->set_props(['name' => $name, 'sku' => $name, 'regular_price' => $value, 'virtual' => true]);
    } else {
        $good = new \WC_Coupon();
        $good->set_props(['code' => $name, 'discount_type' => 'percent', 'amount' => $value]);
        $good->set_usage_limit_per_user(1);
    }
    return ['id' => $good->save(), 'name' => $name];
}

if (count($argv) !== 4 || !in_array($argv[2], ['product', 'coupon', 'account', 'administrator'], true)) {
    fwrite(STDERR, "usage: php goods.php FOLDER product PRICE | coupon PERCENT | account|administrator EMAIL\n");
    exit(1);
}

$_SERVER['HTTP_HOST'] = 'localhost';
require $argv[1] . '/wp-load.php';
echo json_encode(makeGood($argv[2], $argv[3])), "\n";
