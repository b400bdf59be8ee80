; Secret stores and keys. The clouds' own secret managers are in the pack "clouds".

(valued-options (or "vault" "bao") "-address" "-namespace" "-mount")
(rule (command (or "vault" "bao"))
      (args (and (forbidden "-self" "-h" "-help")
                 (or (positional "delete")
                     (positional "kv" (or "delete" "destroy"))
                     (positional "kv" "metadata" "delete")
                     (positional (or "secrets" "auth" "audit") "disable")
                     (positional (or "policy" "namespace") "delete")
                     (positional (or "lease" "token") "revoke"))))
      (effect :ask "Destroys secrets, or access to them")
      (check :ask "vault kv destroy -versions=1 s/a" :ask "vault secrets disable kv" :allow "vault kv get s/a"
             :allow "vault token revoke -self"))

(valued-options (or "op" "doppler") "--account" "--vault" "-p" "--project" "-c" "--config" "--token")
(rule (command (or "op" "doppler" "infisical" "bws"))
      (args (and (forbidden "--archive")
                 (or (positional "delete")
                     (positional (or "item" "vault" "document" "user" "group" "secret" "secrets" "project" "projects"
                          "configs" "environments") (or "delete" "rm" "remove")))))
      (effect :ask "Deletes secrets")
      (check :ask "op item delete db" :ask "doppler secrets delete KEY" :allow "op item delete db --archive"
             :allow "op item get db"))

(rule (command (or "pass" "gopass" "bw" "rbw" "lpass" "secret-tool" "chamber"))
      (args (positional (or "rm" "remove" "delete" "clear")))
      (certain)
      (effect :ask "Deletes stored passwords")
      (check :ask "pass rm -r work" :ask "bw delete item 1" :allow "pass show work"))

(rule (command (or "gpg" "gpg2"))
      (args (and (forbidden "--dry-run")
                 (anywhere "--delete-secret-keys" "--delete-secret-key" "--delete-secret-and-public-keys"
                      "--delete-secret-and-public-key")))
      (certain)
      (effect :ask "Deletes a secret key, without which nothing encrypted to it can be read")
      (instead "gpg --export-secret-keys, first")
      (check :ask "gpg --delete-secret-keys ABCD" :allow "gpg --delete-keys ABCD" :allow "gpg -d \"$(ls)\""))

(rule (command "ykman")
      (args (positional (or "piv" "openpgp" "oath" "fido") "reset"))
      (effect :ask "Erases the keys on a security token")
      (check :ask "ykman piv reset" :allow "ykman piv info"))
