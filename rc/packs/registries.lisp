; Withdrawing what was published: packages, images and tags.

(valued-options (or "npm" "pnpm") "--registry" "--otp" "-w" "--workspace" "--prefix" "--userconfig")
(rule (command (or "npm" "pnpm" "yarn"))
      (args (and (forbidden "--dry-run")
                 (or (positional "unpublish")
                     (positional (or "owner" "dist-tag") (or "rm" "remove")))))
      (effect :ask "Withdraws a published package, a tag or an owner, which others may depend on")
      (instead "npm deprecate")
      (check :ask "npm unpublish shop --force" :allow "npm unpublish shop --dry-run" :allow "npm rm shop"))

(rule (command (or "cargo" "gem"))
      (args (and (forbidden "--undo")
                 (positional (? (regex "^\\+")) "yank")))
      (effect :ask "Withdraws a published version")
      (check :ask "cargo yank shop@1.0.0" :ask "gem yank shop -v 1" :allow "cargo yank --undo shop@1.0.0"
             :allow "cargo build"))

(rule (command (or "nuget" "dotnet"))
      (args (positional (? "nuget") "delete"))
      (effect :ask "Withdraws a published package")
      (check :ask "dotnet nuget delete shop 1.0" :allow "dotnet build"))

(rule (command "pod")
      (args (positional "trunk" "delete"))
      (effect :ask "Withdraws a published package")
      (check :ask "pod trunk delete Shop 1.0" :allow "pod install"))

(rule (command (or "crane" "gcrane" "skopeo" "regctl" "oras" "hub-tool"))
      (args (or (positional "delete")
                (positional (or "tag" "image" "manifest" "blob" "repo") (or "delete" "rm" "del"))))
      (effect :ask "Deletes an image or a tag from a registry")
      (check :ask "crane delete r/a:1" :ask "regctl tag rm r/a:1" :allow "crane ls r/a"))

(rule (command (or "jf" "jfrog"))
      (args (and (forbidden "--dry-run")
                 (positional "rt" (or "del" "delete" "repo-delete" "rdel"))))
      (effect :ask "Deletes published artifacts")
      (check :ask "jf rt del libs/" :allow "jf rt del libs/ --dry-run"))
