use clap::{Args, FromArgMatches};
use linecover_formats::write::TileServer;

#[derive(Default, clap::Args)]
pub struct TileOptions {
    /// Where the map gets its background, such as https://tiles.example.org/{z}/{x}/{y}.png [default: public servers]
    #[arg(
        long,
        env = "LINECOVER_TILES",
        hide_env_values = true,
        value_name = "URL",
        help_heading = "Output"
    )]
    tiles: Option<TileServer>,
    /// The credit that the map shows with those tiles
    #[arg(
        long,
        env = "LINECOVER_TILES_CREDIT",
        value_name = "TEXT",
        requires = "tiles",
        help_heading = "Output"
    )]
    tiles_credit: Option<String>,
}

impl TileOptions {
    /// For a command that lacks these flags.
    pub fn from_variables() -> Self {
        let matches = Self::augment_args(clap::Command::new("")).try_get_matches_from([""]);
        matches.and_then(|matches| Self::from_arg_matches(&matches)).unwrap_or_default()
    }

    pub fn server(&self) -> Option<TileServer> {
        self.tiles.clone().map(|server| server.with_credit(self.tiles_credit.clone()))
    }
}
