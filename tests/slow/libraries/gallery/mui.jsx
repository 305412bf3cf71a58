import * as Mui from '@mui/material';
import { PRODUCTS, showWithReact } from './page.jsx';

const items = (Item) => PRODUCTS.slice(0, 5).map((name) => <Item key={name}>{name}</Item>);
const anchor = () => document.querySelector('header button');

showWithReact(
  ({ children }) => (
    <>
      <Mui.CssBaseline />
      <Mui.AppBar position="sticky">
        <Mui.Toolbar>
          <Mui.Button color="inherit">Shop</Mui.Button>
        </Mui.Toolbar>
      </Mui.AppBar>
      {PRODUCTS.map((name) => (
        <Mui.Card key={name} sx={{ m: 2, p: 2, display: 'flex', gap: 2, alignItems: 'center' }}>
          <Mui.Avatar sx={{ bgcolor: 'secondary.main' }}>P</Mui.Avatar>
          <Mui.TextField label={name} defaultValue="1" size="small" />
          <Mui.Switch defaultChecked />
          <Mui.Chip label="New" color="success" />
        </Mui.Card>
      ))}
      <Mui.Fab color="primary" sx={{ position: 'fixed', right: 16, bottom: 16 }}>
        +
      </Mui.Fab>
      {children}
    </>
  ),
  {
    dialog: (
      <Mui.Dialog open>
        <Mui.DialogTitle>Empty the basket?</Mui.DialogTitle>
        <Mui.DialogContent>This cannot be undone.</Mui.DialogContent>
        <Mui.DialogActions>
          <Mui.Button variant="contained">Empty</Mui.Button>
        </Mui.DialogActions>
      </Mui.Dialog>
    ),
    drawer: (
      <Mui.Drawer open anchor="right">
        {items(Mui.ListItemButton)}
      </Mui.Drawer>
    ),
    menu: (
      <Mui.Menu open anchorEl={anchor}>
        {items(Mui.MenuItem)}
      </Mui.Menu>
    ),
  },
);
